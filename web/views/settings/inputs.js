/** @import { App, Json } from "../../lib/types.js" */
/** @import { Binding } from "./form.js" */
import { field, toggle } from "../../lib/controls.js";
import { div, h } from "../../lib/dom.js";
import { bind, bindPresence, configForm } from "./form.js";

/** @type {Record<string, {title: string, apps: string, port: number, universe?: number}>} */
const PROTOCOLS = {
  ddp: { title: "DDP", apps: "LedFx, xLights, Hyperion", port: 4048 },
  sacn: { title: "sACN (E1.31)", apps: "Consoles, QLC+", port: 5568, universe: 1 },
  artnet: { title: "Art-Net", apps: "Consoles, OLA", port: 6454, universe: 0 },
  opc: { title: "Open Pixel Control", apps: "Scripts", port: 7890 },
  flaschen: { title: "Flaschen-Taschen", apps: "VLC", port: 1337 },
};
/** @type {Record<string, number>} */
const CHANNELS = { gray: 1, rgb: 3, rgbw: 4 };
const UNIVERSE_SIZE = 510;

/** Gives the host and the port, either of which may be empty. @param {string} listen */
function splitListen(listen = "") {
  const [, host, port] = listen.match(/^(\[.*\]|[^:]*):(\d+)$/) ?? ["", listen, ""];

  return { host, port };
}

/**
 * What to enter in the app that sends.
 * @param {string} protocol
 * @param {Json} input as configured
 * @param {string} listen where it is bound
 * @param {Json} canvas
 */
function facts(protocol, input, listen, canvas) {
  const { host, port } = splitListen(listen);
  const {
    width,
    height,
    format = "rgb",
    universe_size: size = UNIVERSE_SIZE,
  } = { ...canvas, ...input };
  const first = input.universe ?? PROTOCOLS[protocol].universe;
  const last = first + Math.ceil((width * height * CHANNELS[format.toLowerCase()]) / size) - 1;
  const isLocal = /^(127\.|\[::1\])/.test(host);
  const address = /^(0\.0\.0\.0|\[::\])$/.test(host) ? location.hostname : host;
  const rows = [
    ["Address", isLocal ? `${address}, from the sign’s own machine only` : address],
    ["Port", port],
    ["Pixels", `${width * height} ${format.toUpperCase()}, in ${height} rows of ${width}`],
    ["Order", "From the top left, no zigzag"],
  ];

  if (first !== undefined)
    rows.push(["Universes", `${first}${last > first ? ` to ${last}` : ""}, of ${size} channels`]);
  return rows;
}

/** @param {Json} live an entry of `inputs` in GET /status */
function activity({ senders, frames }) {
  const active = senders.filter((/** @type {Json} */ sender) => sender.active);

  if (!active.length) return frames ? "Nothing now" : "Nothing yet";
  return active
    .map((/** @type {Json} */ s) => `${s.name ?? s.address}, ${Math.round(s.fps)} fps`)
    .join("; ");
}

/** @type {(control: HTMLInputElement, protocol: string) => Binding} */
function bindPort(control, protocol) {
  const { read, write } = bind(control, "inputs", protocol, "listen");
  const parts = (/** @type {Json} */ config) => splitListen(/** @type {string} */ (read(config)));

  return {
    control,
    read: (config) => parts(config).port,
    write: (config, port) =>
      write(config, `${parts(config).host}${port === undefined ? "" : `:${port}`}` || undefined),
  };
}

/** @param {App["sign"]} sign @param {string} protocol */
function inputRow(sign, protocol) {
  const { title, apps, port: usualPort, universe: usualUniverse } = PROTOCOLS[protocol];
  const [on, hold] = [toggle(title, () => {}), toggle("Keep the last picture", () => {})];
  const port = h("input", { type: "number", placeholder: usualPort });
  const universe = h("input", { type: "number", placeholder: usualUniverse });
  const list = h("dl", { class: "facts" });
  const options = h(
    "details",
    { class: "when-on" },
    h("summary", {}, "Options"),
    div(
      "fields",
      field("Port", port),
      usualUniverse !== undefined && field("First universe", universe),
    ),
    hold.element,
  );

  /** @param {Json} config */
  function show(config) {
    const { inputs, canvas } = sign.state.status;
    const input = config.inputs?.[protocol];
    const live = inputs.find((/** @type {Json} */ entry) => entry.protocol === protocol);
    const rows =
      input && live
        ? [...facts(protocol, input, live.listen, canvas), ["Receiving", activity(live)]]
        : [];

    list.hidden = !rows.length;
    // Only what has changed is written, so that an address stays selected.
    rows.flat().forEach((text, i) => {
      const cell = list.children[i] ?? list.appendChild(h(i % 2 ? "dd" : "dt"));
      if (cell.textContent !== text) cell.textContent = text;
    });
  }

  return {
    element: h(
      "div",
      { class: "switched", role: "group", "aria-label": title },
      div("row spread", on.element, h("small", {}, apps)),
      list,
      options,
    ),
    bindings: [
      bindPort(port, protocol),
      bind(universe, "inputs", protocol, "universe"),
      bind(hold.input, "inputs", protocol, "hold"),
      bindPresence(on.input, "inputs", protocol),
    ],
    show,
  };
}

/** @param {App["sign"]} sign */
export function inputsForm(sign) {
  const rows = Object.keys(PROTOCOLS).map((protocol) => inputRow(sign, protocol));
  const form = configForm(
    sign,
    "Lighting inputs",
    ["inputs"],
    rows.flatMap((row) => row.bindings),
    h("small", {}, "They ask for no token: whoever reaches one can draw on the sign."),
    ...rows.map((row) => row.element),
  );

  return {
    element: form.element,
    /** @param {Json} config */
    show(config) {
      for (const part of [form, ...rows]) part.show(config);
    },
  };
}
