/** @import { App, Json, Layer, View } from "../lib/types.js" */
import {
  button,
  card,
  changeSender,
  field,
  iconButton,
  problemLine,
  select,
  showValue,
} from "../lib/controls.js";
import { div, h, ICONS, keyedList, place } from "../lib/dom.js";

const EYE = "M2 12s4-7 10-7 10 7 10 7-4 7-10 7S2 12 2 12zM12 9a3 3 0 1 0 0 6 3 3 0 0 0 0-6";
const BOX = { x: "X", y: "Y", width: "Width", height: "Height" };

/** @param {Layer} layer */
function summary({ type, stream, sender, fps, ttl, persist, put_up, ...content }) {
  const what = content[type] === undefined ? type : `${type}: ${content[type]}`;
  const rate = (stream || fps > 1) && `${Math.round(fps)} fps from ${sender}`;

  return [rate, what, put_up && "put up", ttl && `goes after ${ttl} s`, persist && "saved"]
    .filter(Boolean)
    .join(" · ");
}

/**
 * Lets a layer pass its neighbour. Ties of z go by age, which cannot be changed, so the layers
 * beyond make way where they have to.
 * @param {App["sign"]} sign
 * @param {string} name
 * @param {1 | -1} step
 */
async function restack(sign, name, step) {
  const { layers } = sign.state;
  const index = layers.findIndex((layer) => layer.name === name);

  if (!layers[index + step]) return;

  let z = layers[index + step].z + step;
  const changes = [{ name, z }];
  for (let i = index + 2 * step; layers[i] && (layers[i].z - z) * step <= 0; i += step) {
    changes.unshift({ name: layers[i].name, z: (z += step) });
  }
  for (const change of changes) await sign.call("PATCH", `/layers/${change.name}`, { z: change.z });
}

/**
 * @param {App} app
 * @param {string} name
 * @param {() => void} toggled when it is opened or closed
 */
function layerRow({ sign, preview }, name, toggled) {
  const problem = problemLine();
  const current = () => sign.state.layers.find((layer) => layer.name === name);
  const sender = changeSender(
    (change) => problem.attempt(() => sign.call("PATCH", `/layers/${name}`, change)),
    () => update(current()),
  );
  const move = (/** @type {1 | -1} */ step) => problem.attempt(() => restack(sign, name, step));

  const about = h("small");
  const live = h("span", { class: "badge good" }, "Streaming");
  const eye = iconButton(`Show ${name}`, EYE, () => sender.send({ visible: !current()?.visible }));
  /** @type {Record<string, HTMLInputElement | HTMLSelectElement>} */
  const inputs = {
    opacity: h("input", {
      type: "range",
      max: 1,
      step: 0.01,
      class: "grow",
      "aria-label": `Opacity of ${name}`,
    }),
    blend: select(["normal", "add", "multiply", "key"]),
  };
  const boxFields = Object.entries(BOX).map(([key, label]) =>
    field(label, (inputs[key] = h("input", { type: "number" }))),
  );
  const fill = button("Fill the panel", () => sender.send({ x: 0, y: 0, ...preview.size }));
  const details = h(
    "details",
    { name: "layer", ontoggle: toggled },
    h("summary", {}, "Move and blend"),
    h("small", {}, "Or drag it on the panel."),
    div("fields", ...boxFields, field("Blend", inputs.blend), fill),
  );

  for (const [key, input] of Object.entries(inputs)) {
    input[key === "opacity" ? "oninput" : "onchange"] = () =>
      sender.send({ [key]: key === "blend" ? input.value : Number(input.value) });
  }

  /** @param {Layer} [layer] */
  function update(layer) {
    if (!layer) return;
    about.textContent = summary(layer);
    live.hidden = !layer.stream;
    eye.ariaPressed = `${layer.visible}`;
    if (!sender.busy) for (const key in inputs) showValue(inputs[key], layer[key]);
  }

  const element = h(
    "li",
    { class: "layer", "aria-label": name },
    div("row", h("h3", {}, name), live),
    about,
    div(
      "row",
      eye,
      inputs.opacity,
      iconButton(`Raise ${name}`, ICONS.up, () => move(1)),
      iconButton(`Lower ${name}`, ICONS.down, () => move(-1)),
      iconButton(`Delete ${name}`, ICONS.remove, () =>
        problem.attempt(() => sign.call("DELETE", `/layers/${name}`)),
      ),
    ),
    details,
    problem.element,
  );
  return { element, update, details, current, sender };
}

/**
 * @param {App} app
 * @returns {View}
 */
export function layersView(app) {
  const { sign, preview } = app;
  const problem = problemLine();
  const list = h("ol", { class: "stack" });
  const hint = h("small");
  const handle = div("handle");
  const clear = button(
    "Delete all",
    () => confirm("Delete every layer?") && problem.attempt(() => sign.call("DELETE", "/layers")),
    "danger",
  );
  /** @type {ReturnType<typeof layerRow> | undefined} */
  let opened;

  function showHandle() {
    const layer = opened?.details.open && opened.current();

    handle.hidden = !layer;
    if (layer) place(handle, layer, preview.size);
  }

  const showRows = keyedList(
    list,
    (/** @type {Layer} */ layer) => layer.name,
    ({ name }) => {
      const row = layerRow(app, name, () => {
        if (row.details.open) opened = row;
        showHandle();
      });
      return row;
    },
  );

  handle.onpointerdown = (down) => {
    const from = preview.ledAt(down);
    const start = /** @type {Json} */ (opened?.current());

    handle.setPointerCapture(down.pointerId);
    handle.onlostpointercapture = () => (handle.onpointermove = null);
    handle.onpointermove = (event) => {
      const { x, y } = preview.ledAt(event);
      opened?.sender.send({ x: start.x + x - from.x, y: start.y + y - from.y });
    };
  };
  sign.on("layers", (layers) => {
    showRows([...layers].reverse());
    showHandle();
    clear.hidden = layers.length === 0;
    hint.textContent = clear.hidden
      ? "Nothing is showing. Put something up under Show."
      : "The top one is in front.";
  });

  return {
    element: div("", card("Layers", div("row spread", hint, clear), problem.element, list)),
    enter(left) {
      sign.poll("layers", left);
      preview.element.append(handle);
      left.addEventListener("abort", () => handle.remove());
    },
  };
}
