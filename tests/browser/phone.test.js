import assert from "node:assert/strict";
import { test } from "node:test";

import { clickButton, openPage } from "../support/browser.js";
import { startDaemon } from "../support/index.js";

const WIDTHS = [320, 360, 390];
/** Each model has settings of its own. */
const CHIPS = [
  { model: "ET6296Y", address: "0x63" },
  { model: "ET61128", address: "0x2A" },
  { model: "ET6144", address: "0x32" },
  { model: "ET6038", address: "0x3A" },
  { model: "ET61629", address: "0x3C" },
  { model: "IS31FL3731", address: "0x74" },
  { model: "IS31FL3741", address: "0x30" },
  { model: "HT16K33", address: "0x70" },
].map((chip, i) => ({ ...chip, x: 40 * i }));

/** Runs in the page. Lists the controls in sight whose words or box are cut off. */
function clippedControls() {
  const pen = document.createElement("canvas").getContext("2d");
  const WORDED = "select, input:not([type=range], [type=color], [type=checkbox], [type=radio])";

  // What is typed may be any length, but a choice, a number or a placeholder has to fit.
  function wordsOf(control) {
    // A menu as wide as its card, like that of the time zones, can do no better.
    if (control.options && control.offsetWidth > 0.8 * innerWidth) return [];
    if (control.options) return [...control.options].map((option) => option.text);
    return [control.placeholder, control.type === "number" ? control.value : ""];
  }

  function isTooNarrow(control) {
    const style = getComputedStyle(control);
    const padding = parseFloat(style.paddingLeft) + parseFloat(style.paddingRight);
    const arrow = control.options ? 20 : 0;
    // A button may wrap its label, but not within a word.
    const texts = control.matches(WORDED) ? wordsOf(control) : control.innerText.split(/[\s-]/);

    pen.font = `${style.fontWeight} ${style.fontSize} ${style.fontFamily}`;
    return texts.find(
      (text) => pen.measureText(text).width > control.clientWidth - padding - arrow + 1,
    );
  }

  // What a script has sized, such as a chip in Layout, is drawn to scale.
  return [...document.querySelectorAll("button, input, select, textarea, nav a")]
    .filter((control) => control.checkVisibility() && !control.style.width)
    .flatMap((control) => {
      const { left, right } = control.getBoundingClientRect();
      const outside = left < 0 || right > document.documentElement.clientWidth;
      const fault = outside ? "the edge of the screen" : isTooNarrow(control);

      return fault ? `${fault}: ${control.outerHTML.slice(0, 100)}` : [];
    });
}

/** Unfolds the view, and adds to `faults` what is clipped at each width. */
async function inspect(page, faults) {
  await page
    .locator(".opener[aria-expanded=false]")
    .evaluateAll((all) => all.forEach((opener) => opener.click()));
  await page.locator(".view details").evaluateAll((all) => {
    // With no name, opening one does not close the others.
    for (const details of all) Object.assign(details, { name: "", open: true });
  });
  for (const width of WIDTHS) {
    await page.setViewportSize({ width, height: 844 });
    for (const fault of await page.evaluate(clippedControls)) faults.add(`at ${width}, ${fault}`);
  }
}

test("on a phone, no control of any view is clipped", async (t) => {
  const buses = [{ device: "/dev/i2c-1", chips: CHIPS }];
  const layers = { wide: { fill: 9, x: -100, width: 1024, blend: "multiply" } };
  const daemon = await startDaemon(t, { config: { buses, layers } });

  await daemon.put("/scenes/evening");
  await daemon.put("/playlist", { entries: [{ scene: "evening", seconds: 3600 }] });
  await daemon.put("/schedule", { rules: [{ time: "22:00", scene: "evening", brightness: 5 }] });
  const page = await openPage(t, daemon.url, { isMobile: true, hasTouch: true });
  const faults = new Set();

  for (const mode of ["Text", "Clock", "Image", "Draw", "Effect"]) {
    await clickButton(page, mode);
    await inspect(page, faults);
  }
  for (const { title, description } of await daemon.get("/effects")) {
    await clickButton(page, title);
    await page.getByText(description).waitFor();
    await inspect(page, faults);
  }
  for (const tab of await page.locator("nav a").all()) {
    await tab.click();
    await tab.and(page.locator("[aria-current]")).waitFor();
    await inspect(page, faults);
  }
  await page.getByRole("link", { name: "Hardware" }).click();
  await page
    .getByText("Simulated faults")
    .nth(CHIPS.length - 1)
    .waitFor();
  await inspect(page, faults);
  assert.deepEqual([...faults], []);
});
