import { button, field } from "../../lib/controls.js";
import { div, h, newContext } from "../../lib/dom.js";

const FITS = { contain: "Whole image", cover: "Fill", stretch: "Stretch", none: "Actual size" };
/** How PNG, GIF, JPEG, WebP, BMP and PNM begin. The daemon might take others for raw pixels. */
const NATIVE = /^(.PNG|GIF8|\xff\xd8\xff|RIFF.{4}WEBP|BM.{4}\0{4}|P[2356]|P[14]\s+[#\d])/s;
const UNREADABLE = "This file cannot be read. Try a PNG, JPEG, WebP or GIF.";
const LARGEST_BODY = 16 << 20;
const LONGEST_SIDE = 1600;

/**
 * A PNG within the daemon's limits. Fails if the browser cannot read the file either.
 * @param {File} file
 * @param {boolean} crop rather than shrink
 * @returns {Promise<Blob>}
 */
async function convert(file, crop) {
  const image = h("img", { src: URL.createObjectURL(file) });

  await image.decode().finally(() => URL.revokeObjectURL(image.src));
  const scale = crop ? 1 : Math.min(1, LONGEST_SIDE / Math.max(image.width, image.height));
  const [width, height] = [image.width, image.height].map((side) => Math.ceil(side * scale));
  const context = newContext(Math.min(width, LONGEST_SIDE), Math.min(height, LONGEST_SIDE));

  context.imageSmoothingQuality = "high";
  context.drawImage(image, 0, 0, width, height);
  return new Promise((resolve, reject) =>
    context.canvas.toBlob((png) => (png ? resolve(png) : reject())),
  );
}

/**
 * @param {import("./board.js").Board} board
 * @param {() => void} reveal brings this form into sight
 */
export function imageForm(board, reveal) {
  const problem = board.writer();
  const picker = h("input", { type: "file", accept: "image/*,.pbm,.pgm,.ppm", hidden: true });
  const fit = h("select", {}, ...Object.entries(FITS).map(([key, name]) => new Option(name, key)));
  /** @type {{file: File, frames: number} | undefined} */
  let sent;

  /** @param {File} file */
  async function upload(file) {
    const put = (/** @type {Blob} */ body) => board.put({ fit: fit.value }, false, body);
    const putConverted = async (refusal = new Error(UNREADABLE, { cause: 415 })) => {
      if (refusal.cause !== 413 && refusal.cause !== 415) throw refusal;
      return put(await convert(file, fit.value === "none").catch(() => Promise.reject(refusal)));
    };
    const start = String.fromCharCode(...new Uint8Array(await file.slice(0, 12).arrayBuffer()));
    const native = file.size <= LARGEST_BODY && NATIVE.test(start);
    const { frames } = await (native ? put(file.slice()).catch(putConverted) : putConverted());

    sent = { file, frames };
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

  picker.onchange = (event) => {
    take(event, picker);
    picker.value = "";
  };
  fit.onchange = () =>
    problem.write(async () => {
      if (!board.showing("image")) return;

      const { frames } = await board.sign.call("GET", "/layers/page");
      if (!sent || sent.frames !== frames) throw new Error("Choose the image again for this fit.");
      await upload(sent.file);
    });
  addEventListener("paste", (event) => take(event, event.clipboardData));
  addEventListener("drop", (event) => take(event, event.dataTransfer));
  addEventListener("dragover", (event) => {
    if (event.dataTransfer?.types.includes("Files")) event.preventDefault();
  });
  board.watch("image", (layer) => (layer ? (fit.value = layer.fit) : (sent = undefined)));

  const choose = button("Choose an image", () => picker.click(), "primary");
  const hint = h("small", {}, "Or drop it anywhere, or paste it. GIFs and WebPs play.");
  return div("stack", div("drop", choose, hint, picker), problem.element, field("Fit", fit));
}
