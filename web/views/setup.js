/** @import { App, View } from "../lib/types.js" */
/** @import { Flow, Step } from "./setup/step.js" */
import { card } from "../lib/controls.js";
import { commandLine, remoteSetupNotice } from "../lib/config.js";
import { div, h } from "../lib/dom.js";
import { busStep } from "./setup/bus.js";
import { chipsStep } from "./setup/chips.js";
import { byHandStep, chooseStep } from "./setup/choose.js";
import { bareChipStep } from "./setup/bare-chip.js";
import { turnStep } from "./setup/turn.js";

/** @type {Step} */
const fileStep = ({ sign }) =>
  div(
    "stack",
    card(
      sign.state.chips.length ? "Add a chip" : "No chips yet",
      h("p", {}, "Find the chips on a bus:"),
      commandLine("sudo ledmatrixd --scan /dev/i2c-1"),
      h("p", {}, "Put the buses that it prints in the configuration file, then reload:"),
      commandLine("sudo systemctl reload ledmatrixd"),
    ),
    card("Or do it here", remoteSetupNotice(sign)),
  );

/** @type {(app: App) => View} */
export function setupView({ sign }) {
  const element = div("setup");
  let leaving = new AbortController();

  /** @param {Step} step */
  function go(step) {
    leaving.abort();
    leaving = new AbortController();
    element.replaceChildren(step(flow, leaving.signal));
    scrollTo(0, 0);
    element.querySelector("h2")?.focus();
  }

  /** @type {Flow} */
  const flow = {
    sign,
    start() {
      if (!sign.state.status.setup.remote) go(fileStep);
      else go(sign.state.chips.length ? chipsStep : busStep);
    },
    pickBus: () => go(busStep),
    choose: (device) => go(chooseStep(device)),
    chooseByHand: (device) => go(byHandStep(device)),
    describe: (device, entry) => go(bareChipStep(device, entry)),
    turn: (name, addedTo) => go(turnStep(name, addedTo)),
  };

  return {
    element,
    enter(left) {
      /** @type {boolean | undefined} */
      let remote;
      const wasEmpty = sign.state.chips.length === 0;

      sign.on(
        "status",
        ({ setup, chips }) => {
          // The way by hand ends with the reload that brings the first chips.
          if (!setup.remote && wasEmpty && chips.length > 0) return location.replace("#hardware");
          // The steps lead on by themselves, but the way by hand follows each reload.
          if (!setup.remote || !remote) flow.start();
          remote = setup.remote;
        },
        left,
      );
      left.addEventListener("abort", () => leaving.abort());
    },
  };
}
