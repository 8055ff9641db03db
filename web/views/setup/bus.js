/** @import { Json } from "../../lib/types.js" */
/** @import { Step } from "./step.js" */
import { commandLine } from "../../lib/config.js";
import { button } from "../../lib/controls.js";
import { div, h } from "../../lib/dom.js";
import { choice, stepCard } from "./step.js";

const HEADER_BUS = "/dev/i2c-1";
const ENABLE_I2C =
  "printf '\\n[all]\\ndtparam=i2c_arm=on,i2c_arm_baudrate=400000\\n' | " +
  "sudo tee -a /boot/firmware/config.txt && sudo reboot";

/** @param {Json} bus */
function describe({ device, name, hz, chips }) {
  const facts = [name, hz && `${hz / 1000} kHz`, chips && `${chips} in use`];

  return [device === HEADER_BUS && "Pins 3 and 5 on a Pi", ...facts].filter(Boolean).join(" · ");
}

/** @param {boolean} hasOthers a Pi lists its HDMI ports' buses even with I2C off */
const howToEnable = (hasOthers) => [
  h(
    "p",
    {},
    hasOthers
      ? `A Pi’s header is ${HEADER_BUS}, which is off.`
      : "This machine has no I2C bus yet.",
    " On a Raspberry Pi, this turns it on and restarts:",
  ),
  commandLine(ENABLE_I2C),
  h("small", {}, "For a USB adapter, plug it in and run “sudo modprobe i2c-dev”."),
];

/** A bus is scanned only once it is picked, since a PC's may belong to its memory. @type {Step} */
export function busStep(flow, left) {
  const { sign } = flow;
  const { element, body, run } = stepCard("Where are the LEDs plugged in?", left, "Connect");
  const found = div("stack");
  const look = () => run(() => sign.call("GET", "/buses"), show);

  /** @param {Json[]} buses */
  function show(buses) {
    const choices = buses.map((bus) =>
      choice(bus.device, describe(bus), () => flow.choose(bus.device)),
    );
    const hasHeader = buses.some(({ device }) => device === HEADER_BUS);

    found.replaceChildren(...choices, ...(hasHeader ? [] : howToEnable(buses.length > 0)));
  }

  body.append(
    found,
    div(
      "row",
      sign.state.chips.length > 0 && button("Back", flow.start),
      button("Look again", look),
      !sign.state.chips.length && h("a", { href: "#settings" }, "Restore a backup"),
    ),
  );
  // The link comes back by itself after the restart that turns I2C on.
  sign.on("link", ({ state }) => state === "live" && look(), left);
  return element;
}
