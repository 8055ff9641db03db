// A plain model of what a sign stores, from docs/reference/state.md and scenes.md.
//
// A layer is { name, grey, persist, ttl }, and lights the column of its name. `withheld` marks one
// that persists in a scene that the playlist shows. Each call changes the model in place, and gives
// the status that the daemon owes.

export const LAYER_NAMES = ["a", "b", "c", "d", "e"];

const same = (a, b) => JSON.stringify(a) === JSON.stringify(b);
const named = (name) => (layer) => layer.name === name;
const configuredLayer = (grey) => ({ name: "a", grey, persist: false, ttl: false });

/** `configured` is the grey of the one layer in the configuration. */
export const newModel = (configured) => ({
  configured,
  layers: [configuredLayer(configured)],
  scenes: {},
  current: null,
  passing: false,
  playlist: { running: false, scenes: [] },
  rule: null,
  fired: true,
  brightness: 100,
});

function showOver(model, name, passing, stays) {
  const scene = model.scenes[name].map((layer) =>
    passing ? { ...layer, persist: false, withheld: layer.persist } : { ...layer },
  );
  const others = model.layers.filter((layer) => stays(layer) && !scene.some(named(layer.name)));

  Object.assign(model, { layers: [...scene, ...others], current: name, passing });
}

const show = (model, name, passing) => showOver(model, name, passing, (layer) => layer.ttl);

function setPlaylist(model, running, scenes) {
  const playlist = { running: running && scenes.length > 0, scenes };

  if (same(playlist, model.playlist)) return;
  model.playlist = playlist;
  if (playlist.running) return show(model, scenes[0], true);
  if (!model.passing) return;
  model.passing = false;
  for (const layer of model.layers.filter(({ withheld }) => withheld))
    Object.assign(layer, { persist: true, withheld: false });
}

export function fire(model) {
  const { scene, playlist, brightness } = model.rule ?? {};

  model.fired = true;
  model.brightness = brightness ?? model.brightness;
  if (scene) calls.showScene(model, scene);
  else if (playlist !== undefined) setPlaylist(model, playlist, model.playlist.scenes);
}

export const calls = {
  putLayer(model, layer) {
    const index = model.layers.findIndex(named(layer.name));

    model.layers[index < 0 ? model.layers.length : index] = { ...layer };
    return 200;
  },
  patchLayer(model, name, persist) {
    const layer = model.layers.find(named(name));

    return layer ? calls.putLayer(model, { ...layer, persist, withheld: false }) : 404;
  },
  deleteLayer(model, name) {
    if (!model.layers.some(named(name))) return 404;
    model.layers = model.layers.filter((layer) => layer.name !== name);
    return 204;
  },
  clearLayers(model) {
    Object.assign(model, { layers: [], current: null, passing: false });
    return 204;
  },
  saveScene(model, name, given) {
    const old = model.scenes[name];

    model.scenes[name] = (given ?? model.layers).map(({ withheld, ...layer }) => ({
      ...layer,
      persist: layer.persist || Boolean(withheld),
    }));
    if (given && model.current === name)
      showOver(model, name, model.passing, (layer) => !old.some(named(layer.name)));
    return 200;
  },
  deleteScene(model, name) {
    if (!model.scenes[name]) return 404;
    if (model.playlist.scenes.includes(name) || model.rule?.scene === name) return 409;
    delete model.scenes[name];
    if (model.current === name) model.current = null;
    return 204;
  },
  showScene(model, name) {
    if (!model.scenes[name]) return 404;
    show(model, name, false);
    model.playlist.running = false;
    return 200;
  },
  putPlaylist(model, running, scenes) {
    if (!scenes.every((name) => model.scenes[name])) return 400;
    setPlaylist(model, running, scenes);
    return 200;
  },
  runPlaylist(model, running) {
    if (running && model.playlist.scenes.length === 0) return 409;
    return calls.putPlaylist(model, running, model.playlist.scenes);
  },
  deletePlaylist(model) {
    setPlaylist(model, false, []);
    return 204;
  },
  /** Its one rule is due already. The caller has it fire. */
  putSchedule(model, rule) {
    if (rule.scene && !model.scenes[rule.scene]) return 400;
    Object.assign(model, { rule, fired: false });
    return 200;
  },
  deleteSchedule(model) {
    Object.assign(model, { rule: null, fired: true });
    return 204;
  },
  setBrightness(model, brightness) {
    model.brightness = brightness;
    return 200;
  },
};

export function reloadModel(model, configured) {
  if (configured === model.configured) return;
  model.configured = configured;
  if (!model.passing) model.current = null;
  if (!model.layers.find(named("a"))?.persist)
    model.layers = [
      configuredLayer(configured),
      ...model.layers.filter(({ name }) => name !== "a"),
    ];
}

/** What a start makes of `stored`, with this configuration, before the schedule catches up. */
export function restarted(stored, configured) {
  const model = structuredClone(stored);
  const own = model.layers.filter(({ persist }) => persist);

  model.layers = [];
  if (model.playlist.running) {
    show(model, model.playlist.scenes[0], true);
  } else if (model.current && model.configured === configured) {
    show(model, model.current, false);
    model.layers = model.layers.filter(({ persist, ttl }) => !persist && !ttl);
  } else {
    Object.assign(model, { layers: [configuredLayer(configured)], current: null, passing: false });
  }
  model.layers = [...model.layers.filter(({ name }) => !own.some(named(name))), ...own];
  return { ...model, configured };
}

/** What the API shows of the model. */
export const viewOf = (model) => ({
  layers: model.layers.map(({ name, grey, persist, ttl }) => ({ name, grey, persist, ttl })),
  scenes: Object.fromEntries(
    Object.entries(model.scenes).map(([name, layers]) => [name, layers.map((layer) => layer.name)]),
  ),
  current: model.current,
  playlist: model.playlist,
  rule: model.rule,
  brightness: model.brightness,
});
