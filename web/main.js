/** @import { Settings, Status } from "./connection.js" */
import { Connection } from "./connection.js";
import { Preview } from "./preview.js";

/**
 * @template {HTMLElement} T
 * @param {string} id
 * @param {new () => T} type
 */
function element(id, type) {
  const found = document.getElementById(id);

  if (!(found instanceof type)) throw new TypeError(`#${id} is no ${type.name}`);
  return found;
}

/**
 * @param {string} id
 * @param {string} text
 */
function setText(id, text) {
  element(id, HTMLElement).textContent = text;
}

const controls = element("controls", HTMLFieldSetElement);
const power = element("power", HTMLInputElement);
const brightness = element("brightness", HTMLInputElement);
const login = element("login", HTMLFormElement);

/** @type {Preview | undefined} */
let preview;
/** The user's changes that the daemon has not answered yet. */
let unanswered = 0;

const connection = new Connection({
  opened,
  frame: (frame) => preview?.show(frame),
  settings: showSettings,
  lost: (detail) => showConnection("Reconnecting…", detail),
  needsToken(detail) {
    showConnection("Locked", detail);
    login.hidden = false;
  },
});

/**
 * @param {string} state
 * @param {string} problem
 */
function showConnection(state, problem) {
  setText("connection", state);
  setText("problem", problem);
  controls.disabled = true;
}

/** @param {Status} status */
async function opened({ name, simulated, canvas }) {
  document.title = name ?? "ledmatrixd";
  setText("name", document.title);
  setText("size", `${canvas.width} × ${canvas.height}`);
  element("simulated", HTMLElement).hidden = !simulated;
  preview = new Preview(element("preview", HTMLCanvasElement), canvas);
  try {
    showSettings(await connection.call("GET", "/settings"));
    showConnection("Live", "");
    controls.disabled = false;
  } catch (error) {
    showProblem(error);
  }
}

/** @param {unknown} error */
function showProblem(error) {
  setText("problem", error instanceof Error ? error.message : `${error}`);
}

function showPercent() {
  setText("percent", `${brightness.value} %`);
}

/** @param {Settings} settings */
function showSettings(settings) {
  // The echo of an earlier change would pull the slider from under the user's finger.
  if (unanswered > 0) return;
  power.checked = settings.on;
  brightness.valueAsNumber = settings.brightness;
  showPercent();
}

/** @param {Partial<Settings>} change */
async function changeSettings(change) {
  unanswered++;
  setText("problem", "");
  const settings = await connection
    .call("PATCH", "/settings", change)
    .catch((error) => {
      showProblem(error);
      return connection.call("GET", "/settings");
    })
    .catch(showProblem);

  unanswered--;
  if (settings) showSettings(settings);
}

power.addEventListener("change", () => changeSettings({ on: power.checked }));
brightness.addEventListener("input", () => {
  showPercent();
  changeSettings({ brightness: brightness.valueAsNumber });
});
login.addEventListener("submit", (event) => {
  const token = element("token", HTMLInputElement).value.trim();

  event.preventDefault();
  login.hidden = true;
  sessionStorage.setItem("token", token);
  connection.connect(token);
});

connection.connect(sessionStorage.getItem("token") ?? "");
