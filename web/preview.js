/** The drawing's longer side, in its own pixels, unless that makes an LED smaller than 2. */
const SIDE = 1600;
const LARGEST_PITCH = 96;
/** Below this pitch a circle is only a blur, so LEDs are squares. */
const SMALLEST_ROUND_PITCH = 6;
const UNLIT = "#16181d";

/** The daemon sends light, which is linear; a screen takes sRGB. */
const SCREEN_LEVELS = Uint8ClampedArray.from(
  { length: 256 },
  (_, light) => 255 * (light / 255) ** (1 / 2.2),
);

/** @param {HTMLCanvasElement} canvas */
function contextOf(canvas) {
  return /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
}

/**
 * @param {number} width
 * @param {number} height
 */
function newContext(width, height) {
  return contextOf(Object.assign(document.createElement("canvas"), { width, height }));
}

/**
 * A black square with a round hole for one LED.
 * @param {number} pitch
 */
function newMask(pitch) {
  const mask = newContext(pitch, pitch);

  if (pitch >= SMALLEST_ROUND_PITCH) {
    mask.rect(0, 0, pitch, pitch);
    mask.arc(pitch / 2, pitch / 2, pitch * 0.42, 0, 2 * Math.PI);
    mask.fill("evenodd");
  }
  return mask.canvas;
}

/** Draws frames as round LEDs: the picture enlarged, under a mask, whatever their number. */
export class Preview {
  #screen;
  #picture;
  #image;
  #mask;
  #scheduled = false;
  /** @type {Uint8Array} */
  #frame;

  /**
   * @param {HTMLCanvasElement} canvas
   * @param {{width: number, height: number}} size in LEDs
   */
  constructor(canvas, { width, height }) {
    const fitting = Math.floor(SIDE / Math.max(width, height));
    const pitch = Math.max(2, Math.min(fitting, LARGEST_PITCH));

    canvas.width = width * pitch;
    canvas.height = height * pitch;
    this.#screen = contextOf(canvas);
    this.#screen.imageSmoothingEnabled = false;
    this.#picture = newContext(width, height);
    this.#image = new ImageData(width, height);
    this.#image.data.fill(255);
    this.#mask = /** @type {CanvasPattern} */ (
      this.#screen.createPattern(newMask(pitch), "repeat")
    );
    this.#frame = new Uint8Array(width * height * 3);
    this.#draw();
  }

  /**
   * Draws `frame` at the screen's next refresh, unless a newer one has come by then.
   * @param {Uint8Array} frame raw RGB
   */
  show(frame) {
    this.#frame = frame;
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
    const pixels = this.#image.data;

    for (let from = 0, to = 0; from < this.#frame.length; from += 3, to += 4) {
      for (let i = 0; i < 3; i++) pixels[to + i] = SCREEN_LEVELS[this.#frame[from + i]];
    }
    this.#picture.putImageData(this.#image, 0, 0);

    screen.fillStyle = UNLIT;
    screen.fillRect(0, 0, width, height);
    screen.globalCompositeOperation = "lighten";
    screen.drawImage(this.#picture.canvas, 0, 0, width, height);
    screen.globalCompositeOperation = "source-over";
    screen.fillStyle = this.#mask;
    screen.fillRect(0, 0, width, height);
  }
}
