/** @import { Chip, Point, Size } from "./types.js" */
import { div, h, newContext, place } from "./dom.js";
import { toLightness } from "./power.js";

/** The drawing's longer side, in its own pixels, unless that makes an LED smaller than 2. */
const SIDE = 1400;
const LARGEST_PITCH = 96;
/** Below this pitch a circle is only a blur, so LEDs are squares. */
const SMALLEST_ROUND_PITCH = 6;
const UNLIT = "#16181d";

/** White on the screen at the lowest brightness, as a share of its own white. */
const DIMMEST = 0.6;

/**
 * The daemon sends light, which is linear; a screen takes sRGB. The brightness only shows as a
 * hint, since LEDs that are easy to read in a dark room would be black on a screen.
 * @param {number} brightness
 */
function screenLevels(brightness) {
  const white = 255 * (DIMMEST + ((1 - DIMMEST) * toLightness(brightness)) / 100);

  return Uint8ClampedArray.from({ length: 256 }, (_, light) => white * (light / 255) ** (1 / 2.2));
}

/**
 * A black square with a round hole for one LED.
 * @param {number} pitch
 */
function newMask(pitch) {
  const mask = newContext(pitch, pitch);

  if (pitch >= SMALLEST_ROUND_PITCH) {
    mask.rect(0, 0, pitch, pitch);
    mask.arc(pitch / 2, pitch / 2, pitch * 0.4, 0, 2 * Math.PI);
    mask.fill("evenodd");
  }
  return mask.canvas;
}

/** The panel as it looks: the picture enlarged under a mask, and blurred over that for the glow. */
export class Preview {
  #screen = newContext(1, 1);
  #picture = newContext(1, 1);
  #marks = div("marks");
  #pitch = 1;
  #levels = screenLevels(100);
  #scheduled = false;
  /** @type {CanvasPattern | string} */
  #mask = "";
  /** @type {Uint8Array} */
  #frame = new Uint8Array();
  /** @type {Chip[]} */
  #chips = [];
  #marked = "";
  /** @type {Size} */
  size = { width: 1, height: 1 };
  /** Covers the panel exactly. Views may add to it while they are in sight. */
  element = div("panel", this.#screen.canvas, this.#picture.canvas, this.#marks);

  /** @param {import("./sign.js").Sign} sign */
  constructor(sign) {
    Object.assign(this.#screen.canvas, {
      id: "preview",
      role: "img",
      ariaLabel: "What the LEDs show",
    });
    this.#picture.canvas.className = "glow";
    sign.on("status", ({ canvas }) => this.#resize(canvas));
    sign.on("chips", (chips) => this.#mark(chips));
    sign.on("settings", ({ brightness }) => {
      this.#levels = screenLevels(brightness);
      this.#drawSoon();
    });
    sign.on("frame", (frame) => {
      this.#frame = frame;
      this.#drawSoon();
    });
  }

  /**
   * The LED under a pointer, which may be off the panel.
   * @param {MouseEvent} event
   * @returns {Point}
   */
  ledAt({ clientX, clientY }) {
    const { left, top, width, height } = this.element.getBoundingClientRect();

    return {
      x: Math.floor(((clientX - left) / width) * this.size.width),
      y: Math.floor(((clientY - top) / height) * this.size.height),
    };
  }

  /** @param {Size} size */
  #resize({ width, height }) {
    if (this.#mask && width === this.size.width && height === this.size.height) return;

    const pitch = Math.max(2, Math.min(Math.floor(SIDE / Math.max(width, height)), LARGEST_PITCH));
    this.size = { width, height };
    this.#pitch = pitch;
    this.#marked = "";
    Object.assign(this.#picture.canvas, this.size);
    Object.assign(this.#screen.canvas, { width: width * pitch, height: height * pitch });
    this.#screen.imageSmoothingEnabled = false;
    this.#mask = this.#screen.createPattern(newMask(pitch), "repeat") ?? "";
    this.element.style.setProperty("--columns", `${width}`);
    this.element.style.setProperty("--rows", `${height}`);
  }

  /** @param {Chip[]} chips */
  #mark(chips) {
    const marked = JSON.stringify(chips.map((c) => [c.name, c.x, c.y, c.width, c.state, c.test]));

    if (marked === this.#marked) return;
    this.#marked = marked;
    this.#chips = chips;
    this.#marks.replaceChildren();
    for (const chip of chips) {
      const label = h("span", {}, chip.state === "online" ? chip.name : `${chip.name} offline`);

      this.#marks.append(place(div(`outline ${chip.state}`, label), chip, this.size));
      for (const [fault, leds] of Object.entries(chip.test ?? {})) {
        for (const { led, x, y } of leds) {
          const name = `LED ${led} of ${chip.name}: ${fault}`;
          const mark = h("div", { class: "dead", role: "img", "aria-label": name, title: name });
          this.#marks.append(place(mark, { x, y, width: 1, height: 1 }, this.size));
        }
      }
    }
    this.#drawSoon();
  }

  #drawSoon() {
    if (this.#scheduled) return;
    this.#scheduled = true;
    requestAnimationFrame(() => {
      this.#scheduled = false;
      this.#draw();
    });
  }

  #draw() {
    const screen = this.#screen;
    const { width, height } = screen.canvas;
    const image = new ImageData(this.size.width, this.size.height);
    const pitch = this.#pitch;

    for (let from = 0, to = 0; to < image.data.length; from += 3, to += 4) {
      for (let i = 0; i < 3; i++) image.data[to + i] = this.#levels[this.#frame[from + i] ?? 0];
      image.data[to + 3] = 255;
    }
    this.#picture.putImageData(image, 0, 0);

    screen.fillStyle = "#000";
    screen.fillRect(0, 0, width, height);
    screen.fillStyle = UNLIT;
    for (const chip of this.#chips) {
      screen.fillRect(chip.x * pitch, chip.y * pitch, chip.width * pitch, chip.height * pitch);
    }
    screen.globalCompositeOperation = "lighten";
    screen.drawImage(this.#picture.canvas, 0, 0, width, height);
    screen.globalCompositeOperation = "source-over";
    screen.fillStyle = this.#mask;
    screen.fillRect(0, 0, width, height);
  }
}
