/** @import { App, Json } from "../../lib/types.js" */
import { button, field, select } from "../../lib/controls.js";
import { div, h } from "../../lib/dom.js";
import { clockDiffers, ownZone } from "../../lib/zone.js";
import { bind, configForm } from "./form.js";

/** The sign's name and time zone. @param {App["sign"]} sign */
export function identityForm(sign) {
  const name = h("input", { placeholder: "LED matrix" });
  const zone = select(Intl.supportedValuesOf("timeZone"));
  const clock = h("small");
  const offer = button(`Use ${ownZone()}`, () => {
    list(ownZone());
    zone.value = ownZone();
    zone.dispatchEvent(new Event("input", { bubbles: true }));
    zone.form?.requestSubmit();
  });
  const form = configForm(
    sign,
    "This sign",
    ["name", "timezone"],
    [bind(name, "name"), bind(zone, "timezone")],
    field("Name", name),
    field("Time zone", zone),
    div("row spread", clock, offer),
  );

  /** Browsers leave some zones out, such as UTC. @param {string} value */
  function list(value) {
    if (![...zone.options].some((option) => option.value === value)) zone.add(new Option(value), 1);
  }

  zone.add(new Option("The system’s", ""), 0);
  zone.value = "";
  sign.on("schedule", (schedule) => {
    clock.textContent = `The sign’s clock: ${schedule.now.slice(11, 16)} ${schedule.zone.name}`;
    offer.hidden = !clockDiffers(schedule);
  });
  return {
    element: form.element,
    /** @param {Json} config */
    show(config) {
      list(config.timezone ?? "");
      form.show(config);
    },
  };
}
