/** @import { App, Json } from "../../lib/types.js" */
import { ask } from "../../lib/ask.js";
import { button, card, problemLine } from "../../lib/controls.js";
import { div, h } from "../../lib/dom.js";

const REPLACES =
  "It replaces this sign’s scenes, icons, playlist, schedule, settings and, where allowed, its chips and their currents.";
/** @type {Record<string, string>} */
const KEY_WORDS = {
  buses: "chips",
  inputs: "lighting inputs",
  mqtt: "MQTT",
  timezone: "time zone",
};

/** @type {(keys: string[]) => string} */
const inWords = (keys) => keys.map((key) => KEY_WORDS[key] ?? key).join(", ");
/** @type {(count: number, noun: string) => string} */
const counted = (count, noun) => `${count} ${noun}${count === 1 ? "" : "s"}`;

/** A link cannot carry the token, so the file is fetched first. @param {App["sign"]} sign */
async function download(sign) {
  const response = await sign.request("GET", "/backup");
  const name = response.headers.get("Content-Disposition")?.match(/filename="(.+)"/)?.[1];
  const file = await response.blob().catch(() => {
    throw new Error("The backup was cut off, so it was not saved.");
  });
  const href = URL.createObjectURL(file);

  h("a", { href, download: name }).click();
  // Safari asks the user before it reads the file.
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
  return [`Downloaded ${name}.`];
}

/**
 * Gives what to tell the user.
 * @param {App["sign"]} sign
 * @param {File} file
 */
async function restore(sign, file) {
  const response = await sign.request("PUT", "/backup", file).catch(async (error) => {
    if (!error.message.includes("config=false")) throw error;

    const rest =
      "The rest can be restored, while this sign keeps its own chips, name and connections.";
    if (!(await ask("Its set-up does not work here", [error.message, rest], "Restore the rest")))
      throw error;
    return sign.request("PUT", "/backup?config=false", file);
  });
  /** @type {Json} */
  const { scenes, icons, config, warnings } = await response.json();
  const restored = [counted(scenes, "scene"), counted(icons, "icon"), ...config];

  return [`Restored: ${inWords(restored)}.`, ...warnings];
}

/** @param {App["sign"]} sign */
export function backupCard(sign) {
  const problem = problemLine();
  const outcome = h("div", { class: "stack saved", role: "status" });
  const picker = h("input", { type: "file", hidden: true, ariaLabel: "Backup file" });
  const buttons = h(
    "fieldset",
    { class: "row", "aria-label": "Backup" },
    button("Download", () => run("Making the backup…", () => download(sign))),
    button("Restore…", () => picker.click()),
  );
  /** @type {(lines: string[]) => void} */
  const tell = (lines) => outcome.replaceChildren(...lines.map((line) => h("p", {}, line)));

  /** @type {(meanwhile: string, action: () => Promise<string[]>) => Promise<void>} */
  async function run(meanwhile, action) {
    buttons.disabled = true;
    tell([meanwhile]);
    tell((await problem.attempt(action)) ?? []);
    buttons.disabled = false;
  }

  picker.onchange = async () => {
    const file = picker.files?.[0];

    // Or choosing the same file again would raise no event.
    picker.value = "";
    if (file && (await ask(`Restore ${file.name}?`, [REPLACES], "Restore")))
      run("Restoring…", () => restore(sign, file));
  };
  return card(
    "Backup",
    h("small", {}, "One file with all that the sign stores, but no token or password."),
    buttons,
    picker,
    problem.element,
    outcome,
  );
}

/** The way back from what was set over the network. @param {App["sign"]} sign */
export function fileCard(sign) {
  const problem = problemLine();
  const stored = h("small");
  const element = card(
    "The configuration file",
    stored,
    div("row", button("Go back to the file", forget, "danger")),
    problem.element,
  );

  async function forget() {
    const reasons = [
      `The sign forgets what was set here: ${inWords(sign.state.status.setup.stored)}.`,
      "If the file names no chips, the LEDs go dark. Scenes and icons stay.",
    ];

    if (await ask("Go back to the file?", reasons, "Go back"))
      problem.attempt(() => sign.call("DELETE", "/config"));
  }

  sign.on("status", ({ setup }) => {
    element.hidden = !setup.remote || !setup.stored.length;
    stored.textContent = `Set here, in place of the file’s: ${inWords(setup.stored)}.`;
  });
  return element;
}
