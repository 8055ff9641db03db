import { button } from "../../lib/controls.js";
import { h, newContext } from "../../lib/dom.js";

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
 * Gives `put` the file as it is, or converted if the daemon cannot take that.
 * @param {File} file
 * @param {(body: Blob) => Promise<any>} put
 * @param {boolean} [crop] rather than shrink, if it is too large
 */
export async function sendImage(file, put, crop = false) {
  const putConverted = async (refusal = new Error(UNREADABLE, { cause: 415 })) => {
    if (refusal.cause !== 413 && refusal.cause !== 415) throw refusal;
    return put(await convert(file, crop).catch(() => Promise.reject(refusal)));
  };
  const start = String.fromCharCode(...new Uint8Array(await file.slice(0, 12).arrayBuffer()));
  const native = file.size <= LARGEST_BODY && NATIVE.test(start);

  return native ? put(file.slice()).catch(putConverted) : putConverted();
}

/**
 * A button that asks for an image file, and the hidden input behind it.
 * @param {string} label
 * @param {(file: File) => unknown} use
 * @param {string} [className]
 */
export function imageChooser(label, use, className) {
  const picker = h("input", { type: "file", accept: "image/*,.pbm,.pgm,.ppm", hidden: true });

  picker.onchange = () => {
    if (picker.files?.[0]) use(picker.files[0]);
    picker.value = "";
  };
  return [button(label, () => picker.click(), className), picker];
}
