/** @import { App, Scene } from "../../lib/types.js" */
import { card, field, iconButton, problemLine, toggle } from "../../lib/controls.js";
import { div, h, ICONS, keyedList } from "../../lib/dom.js";
import { allowedName, unusedName } from "../../lib/names.js";

const RENEW = "M20 4v5h-5M20 9a8.5 8.5 0 1 0 .5 4";

/**
 * The name for a scene that the user calls `title`, which may be in any script.
 * @param {string} title
 * @param {Scene[]} scenes
 */
function nameFor(title, scenes) {
  const known =
    scenes.find((scene) => scene.title === title) ?? scenes.find((scene) => scene.name === title);
  const stem = allowedName(title) || (/[\p{L}\p{N}\p{So}]/u.test(title) ? "scene" : "");

  return known?.name ?? unusedName(stem, scenes);
}

/** @param {string} name */
const mayReplace = (name) => confirm(`Replace “${name}” with what is showing?`);

/**
 * @param {App["sign"]} sign
 * @param {string} name
 * @param {() => number} connections counts them, since each may bring another canvas
 */
function tile(sign, name, connections) {
  const path = `/scenes/${name}`;
  const problem = problemLine();
  const call = (/** @type {string} */ method, tail = "") =>
    problem.attempt(() => sign.call(method, path + tail));
  const image = h("img", { alt: "", onload: () => URL.revokeObjectURL(image.src) });
  const caption = h("span");
  const show = h(
    "button",
    { "aria-label": `Show ${name}`, onclick: () => call("POST", "/show") },
    image,
  );
  const badge = h("small");
  let wanted = "";

  const inSight = new IntersectionObserver(async (changes) => {
    if (!changes.some((change) => change.isIntersecting)) return;
    inSight.disconnect();

    const asked = wanted;
    const blob = await problem.attempt(async () =>
      (await sign.request("GET", `${path}/thumbnail`)).blob(),
    );
    if (blob && asked === wanted) image.src = URL.createObjectURL(blob);
  });

  return {
    element: h(
      "li",
      { "aria-label": name },
      h("label", { class: "tile" }, show, caption),
      div(
        "row",
        badge,
        iconButton(`Update ${name}`, RENEW, () => mayReplace(name) && call("PUT")),
        iconButton(
          `Delete ${name}`,
          ICONS.remove,
          () => confirm(`Delete “${name}”?`) && call("DELETE"),
        ),
      ),
      problem.element,
    ),
    /** @param {Scene} scene */
    update({ saved, current, title, brightness }) {
      const version = `${saved} ${connections()}`;

      caption.textContent = `${title ?? name}${brightness === undefined ? "" : ` · ${brightness} %`}`;
      show.setAttribute("aria-description", caption.textContent);
      show.ariaCurrent = `${current}`;
      badge.textContent = current ? "Showing" : "";
      if (version !== wanted) inSight.observe(show);
      wanted = version;
    },
  };
}

/** @param {App["sign"]} sign */
export function galleryCard(sign) {
  const problem = problemLine();
  const grid = h("ul", { class: "gallery" });
  const empty = h("small", {}, "No scenes yet. Put something up under Show, then save it here.");
  const input = h("input", { placeholder: "Name", autocomplete: "off", maxLength: 100 });
  const dims = toggle("With the present brightness", () => {});
  const becomes = h("small", { role: "status" });
  const form = h(
    "form",
    { class: "row adder" },
    field("Save what is showing", input),
    h("button", { class: "primary" }, "Save"),
  );

  input.oninput = () => {
    const name = nameFor(input.value.trim(), sign.state.scenes);
    becomes.textContent =
      name && name !== input.value.trim() ? `Will be saved as “${name}” for programs.` : "";
  };
  form.onsubmit = (event) => {
    const { scenes, settings } = sign.state;
    const title = input.value.trim();
    const name = nameFor(title, scenes);
    const details = {
      title: title === name ? undefined : title,
      brightness: dims.input.checked ? settings.brightness : null,
    };

    event.preventDefault();
    problem.attempt(async () => {
      if (!name) throw new Error("Give it a name with a letter or a digit.");
      if (scenes.some((scene) => scene.name === name) && !mayReplace(title)) return;
      await sign.call("PUT", `/scenes/${name}`, details);
      if (input.value.trim() === title) input.value = becomes.textContent = "";
    });
  };

  let connections = 0;
  const showTiles = keyedList(
    grid,
    (/** @type {Scene} */ scene) => scene.name,
    ({ name }) => tile(sign, name, () => connections),
  );
  sign.on("scenes", (scenes) => {
    showTiles(scenes);
    empty.hidden = scenes.length > 0;
  });
  sign.on("link", ({ state }) => {
    if (state !== "live") return;
    connections++;
    showTiles(sign.state.scenes);
  });
  return card("Scenes", div("setting", form, becomes, dims.element, problem.element), empty, grid);
}
