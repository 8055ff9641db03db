/** @import { App, Json, View } from "../lib/types.js" */
import { remoteSetupNotice } from "../lib/config.js";
import { card, problemLine } from "../lib/controls.js";
import { div, h } from "../lib/dom.js";
import { backupCard, fileCard } from "./settings/backup.js";
import { identityForm } from "./settings/identity.js";
import { inputsForm } from "./settings/inputs.js";
import { mqttForm } from "./settings/mqtt.js";

/** @param {App["sign"]} sign */
function chipsCard(sign) {
  const count = h("span", { class: "grow" });

  sign.on("status", ({ chips, canvas }) => {
    count.textContent = chips.length
      ? `${chips.length}, on ${canvas.width} × ${canvas.height} pixels`
      : "None yet";
  });
  return card("Boards and chips", div("row", count, h("a", { href: "#setup" }, "Add or remove")));
}

/** @type {(app: App) => View} */
export function settingsView({ sign }) {
  const problem = problemLine().element;
  const forms = [identityForm(sign), inputsForm(sign), mqttForm(sign)];
  const [identity, ...connections] = forms.map((form) => form.element);
  const locked = div("card", remoteSetupNotice(sign));

  /** @param {Json} config */
  function show(config) {
    problem.textContent = "";
    locked.hidden = sign.state.status.setup.remote;
    for (const form of forms) form.show(config);
  }

  const load = () =>
    sign.call("GET", "/config").then(show, (error) => (problem.textContent = error.message));

  locked.hidden = sign.state.status.setup.remote;
  return {
    element: div(
      "settings",
      problem,
      locked,
      identity,
      chipsCard(sign),
      ...connections,
      backupCard(sign),
      fileCard(sign),
    ),
    enter(left) {
      sign.on("status", load, left);
      sign.poll("status", left);
      sign.poll("schedule", left);
    },
  };
}
