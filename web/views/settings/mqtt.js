/** @import { App, Json } from "../../lib/types.js" */
/** @import { Binding } from "./form.js" */
import { field, toggle } from "../../lib/controls.js";
import { div, h } from "../../lib/dom.js";
import { bind, bindPresence, configForm } from "./form.js";

/** @type {(placeholder?: string) => HTMLInputElement} */
const textInput = (placeholder) =>
  h("input", { placeholder, autocapitalize: "none", autocomplete: "off", spellcheck: false });

/**
 * Binds a switch to a key that may hold more than true, such as TLS's files, and keeps that.
 * @type {(control: HTMLInputElement, key: string, usual: boolean) => Binding}
 */
function bindOption(control, key, usual) {
  const { read, write } = bind(control, "mqtt", key);

  return {
    control,
    read: (config) => read(config) ?? usual,
    write: (config, on) => write(config, on && (read(config) || true)),
  };
}

/** @param {App["sign"]} sign */
export function mqttForm(sign) {
  const [on, tls, discovery] = ["Use a broker", "TLS", "Appear in Home Assistant"].map((label) =>
    toggle(label, () => {}),
  );
  const [host, username, topic] = ["homeassistant.local", "", "ledmatrix/HOSTNAME"].map(textInput);
  const port = h("input", { type: "number", placeholder: "1883; TLS 8883" });
  const password = h("input", { type: "password", autocomplete: "new-password" });
  const badge = h("span", { class: "badge" });
  const error = h("p", { class: "problem" });
  const fields = div(
    "stack when-on",
    field("Broker", host),
    div(
      "fields",
      field("User name", username),
      field("Password", password),
      field("Port", port),
      tls.element,
    ),
    field("Topic", topic),
    discovery.element,
  );

  sign.on("status", ({ mqtt }) => {
    const connected = mqtt?.state === "connected";

    badge.hidden = !mqtt;
    badge.className = `badge ${connected ? "good" : "warning"}`;
    badge.textContent = connected ? "Connected" : "Connecting…";
    error.textContent = connected ? "" : (mqtt?.error ?? "");
  });
  const form = configForm(
    sign,
    "MQTT",
    ["mqtt"],
    [
      ...Object.entries({ host, port, username, password, topic }).map(([key, control]) =>
        bind(control, "mqtt", key),
      ),
      bindOption(tls.input, "tls", false),
      bindOption(discovery.input, "home_assistant", true),
      bindPresence(on.input, "mqtt"),
    ],
    div("switched", div("row spread", on.element, badge), error, fields),
  );

  return {
    element: form.element,
    /** @param {Json} config */
    show(config) {
      // The daemon never gives the password back.
      password.placeholder = config.mqtt?.username ? "Unchanged" : "";
      form.show(config);
    },
  };
}
