/** @import { App, View } from "./lib/types.js" */
import { button, card, field, toggle } from "./lib/controls.js";
import { div, h, icon } from "./lib/dom.js";
import { powerControls } from "./lib/power.js";
import { Preview } from "./lib/preview.js";
import { Sign } from "./lib/sign.js";
import { showView } from "./views/show.js";

/** @typedef {() => Promise<(app: App) => View>} Loader */

/**
 * Most visits only show something, so the other views are fetched when they are opened.
 * @type {[string, string, Loader][]}
 */
const VIEWS = [
  ["Show", "M12 3l2.2 6.8L21 12l-6.8 2.2L12 21l-2.2-6.8L3 12l6.8-2.2z", async () => showView],
  [
    "Layers",
    "M12 4l9 5-9 5-9-5zM3 14l9 5 9-5",
    async () => (await import("./views/layers.js")).layersView,
  ],
  [
    "Scenes",
    "M3 7h18v13H3zM6 4h12M10 10.5v6l5-3z",
    async () => (await import("./views/scenes.js")).scenesView,
  ],
  [
    "Hardware",
    "M6 6h12v12H6zM10 3v3M14 3v3M10 18v3M14 18v3M3 10h3M3 14h3M18 10h3M18 14h3",
    async () => (await import("./views/hardware.js")).hardwareView,
  ],
  [
    "Layout",
    "M3 4h10v7H3zM16 4h5v7h-5zM3 14h5v6H3zM11 14h10v6H11z",
    async () => (await import("./views/layout.js")).layoutView,
  ],
  [
    "Settings",
    "M4 7h9M17 7h3M13 4h4v6h-4zM4 17h3M11 17h9M7 14h4v6H7z",
    async () => (await import("./views/settings.js")).settingsView,
  ],
];
/** @type {Loader} */
const loadSetup = async () => (await import("./views/setup.js")).setupView;
const LINK_WORDS = {
  connecting: "Connecting…",
  live: "Live",
  lost: "Reconnecting…",
  locked: "Locked",
};
/** Two signs may share a host, below different paths. */
const TOKEN_KEY = `token ${location.pathname}`;

const sign = new Sign();
const preview = new Preview(sign);

/** Takes the token out of a sign-in link, so that it stays out of the history and of bookmarks. */
function takeLinkToken() {
  const token = location.hash.match(/^#token=(.+)/)?.[1];

  if (!token) return false;
  localStorage.setItem(
    TOKEN_KEY,
    new URLSearchParams(`t=${token.replaceAll("+", "%2B")}`).get("t") ?? "",
  );
  history.replaceState(null, "", location.pathname);
  return true;
}

function loginForm() {
  const token = h("input", { type: "password", autocomplete: "current-password", required: true });
  const refusal = h("p", { class: "problem", role: "alert" });
  const form = h(
    "form",
    { class: "card login", hidden: true },
    h("h2", {}, "This sign needs a token"),
    h(
      "small",
      {},
      "“sudo ledmatrixctl url” on the sign prints a link that signs you in. The token itself is in the file “token” in the daemon’s state folder.",
    ),
    field("Token", token),
    h("button", { class: "primary" }, "Connect"),
    refusal,
  );

  form.onsubmit = (event) => {
    event.preventDefault();
    localStorage.setItem(TOKEN_KEY, token.value.trim());
    sign.connect(token.value.trim());
  };
  sign.on("link", ({ state, detail }) => {
    form.hidden = state !== "locked";
    refusal.textContent = !form.hidden && localStorage.getItem(TOKEN_KEY) ? detail : "";
  });
  return form;
}

function header() {
  const name = h("h1", {}, "ledmatrixd");
  const badge = h("span", { class: "badge warning", hidden: true }, "Simulated");
  const link = h("span", { class: "link", role: "status" }, LINK_WORDS.connecting);

  sign.on("status", (status) => {
    document.title = name.textContent = status.name;
    badge.hidden = !status.simulated;
    document.body.classList.toggle("mono", status.mono);
  });
  sign.on("link", ({ state, detail }) => {
    document.body.dataset.link = state;
    link.textContent = `${LINK_WORDS[state]} ${state === "lost" ? detail : ""}`.trim();
  });
  return h("header", {}, name, badge, link);
}

function stage() {
  const caption = h("small");
  const outlines = toggle("Chips", (on) => preview.element.classList.toggle("outlined", on));
  const trouble = h("p", { class: "problem", role: "alert" });

  sign.on("chips", (chips) => {
    const { canvas, storage_problems } = sign.state.status;
    const offline = chips.filter((chip) => chip.state !== "online").length;

    caption.textContent = `${canvas.width} × ${canvas.height}${offline ? `, ${offline} offline` : ""}`;
    if (trouble.textContent !== storage_problems.join(" "))
      trouble.textContent = storage_problems.join(" ");
  });
  return div(
    "stage",
    div("bezel", preview.element),
    div("row spread", caption, outlines.element),
    powerControls(sign),
    trouble,
  );
}

/** A browser does not try a script again until the page is reloaded. @type {(app: App) => View} */
const missingView = () => ({
  element: card(
    "This view could not be fetched",
    button("Try again", () => location.reload()),
  ),
});

/** The tabs, and the view that the address names. */
function views() {
  const holder = div("view");
  const tabs = VIEWS.map(([title, path]) =>
    h("a", { href: `#${title.toLowerCase()}` }, icon(path), title),
  );
  /** @type {Map<Loader, View>} */
  const made = new Map();
  let leaving = new AbortController();

  async function enter() {
    // Set-up has no tab of its own: it is reached from Settings.
    const inSetup = location.hash === "#setup";
    const index = Math.max(
      0,
      tabs.findIndex((tab) => tab.hash === (inSetup ? "#settings" : location.hash)),
    );
    const load = inSetup ? loadSetup : VIEWS[index][2];

    leaving.abort();
    const { signal } = (leaving = new AbortController());
    const make = await load().catch(() => missingView);

    if (signal.aborted) return;
    const view = made.get(load) ?? make({ sign, preview });

    if (make !== missingView) made.set(load, view);
    tabs.forEach((tab, i) => (tab.ariaCurrent = i === index ? "page" : null));
    holder.replaceChildren(view.element);
    view.enter?.(signal);
  }

  // With no chips, set-up is all that there is to do.
  if (!location.hash && sign.state.chips.length === 0) history.replaceState(null, "", "#setup");
  addEventListener("hashchange", enter);
  enter();
  return div("work", h("nav", { "aria-label": "Views" }, ...tabs), holder);
}

const controls = h("fieldset", { hidden: true, "aria-label": "Controls" });

document.body.append(header(), h("main", {}, loginForm(), controls));
sign.on("link", ({ state }) => {
  if (state === "live" && !controls.hasChildNodes()) controls.append(stage(), views());
  controls.hidden = state === "locked" || !controls.hasChildNodes();
  controls.disabled = state !== "live";
});
addEventListener("hashchange", () => takeLinkToken() && location.reload());
takeLinkToken();
sign.connect(localStorage.getItem(TOKEN_KEY) ?? "");
