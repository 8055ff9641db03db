import { field } from "../../lib/controls.js";
import { div, h } from "../../lib/dom.js";
import { imageChooser, sendImage } from "./upload.js";

const FITS = { contain: "Whole image", cover: "Fill", stretch: "Stretch", none: "Actual size" };

/**
 * @param {import("./board.js").Board} board
 * @param {() => void} reveal brings this form into sight
 */
export function imageForm(board, reveal) {
  const problem = board.writer();
  const fit = h("select", {}, ...Object.entries(FITS).map(([key, name]) => new Option(name, key)));
  /** @type {{file: File, picture: string} | undefined} */
  let sent;

  /** @param {File} file */
  async function upload(file) {
    const put = (/** @type {Blob} */ body) => board.put({ fit: fit.value }, false, body);
    const { picture } = await sendImage(file, put, fit.value === "none");

    sent = { file, picture };
  }

  /**
   * @param {Event} event
   * @param {{files: FileList?}?} source
   */
  function take(event, source) {
    const file = source?.files?.[0];

    if (!file) return;
    event.preventDefault();
    reveal();
    problem.write(() => upload(file));
  }

  fit.onchange = () =>
    problem.write(async () => {
      if (!board.showing("image")) return;

      const { picture } = await board.sign.call("GET", "/layers/page");
      if (!sent || sent.picture !== picture)
        throw new Error("Choose the image again for this fit.");
      await upload(sent.file);
    });
  addEventListener("paste", (event) => take(event, event.clipboardData));
  addEventListener("drop", (event) => take(event, event.dataTransfer));
  addEventListener("dragover", (event) => {
    if (event.dataTransfer?.types.includes("Files")) event.preventDefault();
  });
  board.watch("image", (layer) => (layer ? (fit.value = layer.fit) : (sent = undefined)));

  const choose = imageChooser(
    "Choose an image",
    (file) => problem.write(() => upload(file)),
    "primary",
  );
  const hint = h("small", {}, "Or drop it anywhere, or paste it. GIFs and WebPs play.");
  return div("stack", div("drop", ...choose, hint), problem.element, field("Fit", fit));
}
