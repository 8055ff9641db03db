// A large picture, put together from signs' pixels and saved as round LEDs.
import { execFileSync } from "node:child_process";

const UNLIT = 22;

export class LedBoard {
  #leds = [];
  #width = 0;
  #height = 0;

  /** Adds `width` by `height` pixels of `rgb`, whose rows have `stride` pixels. */
  place(left, top, { rgb, width, height, stride = width }) {
    for (let y = 0; y < height; y++) {
      for (let x = 0; x < width; x++) {
        const start = 3 * (y * stride + x);
        this.#leds.push({ x: left + x, y: top + y, color: rgb.subarray(start, start + 3) });
      }
    }
    this.#width = Math.max(this.#width, left + width + 2);
    this.#height = Math.max(this.#height, top + height + 2);
  }

  /** Writes a PNG in which the LEDs are `pitch` pixels apart. */
  save(path, pitch) {
    const [width, height] = [this.#width * pitch, this.#height * pitch];
    const pixels = Buffer.alloc(3 * width * height);
    const middle = (pitch - 2) / 2;

    for (const { x, y, color } of this.#leds) {
      const shown = color.map((level) => Math.max(level, UNLIT));

      for (let i = 0; i < (pitch - 1) ** 2; i++) {
        const [across, down] = [i % (pitch - 1), Math.floor(i / (pitch - 1))];

        if (Math.hypot(across - middle, down - middle) <= middle + 0.45)
          pixels.set(shown, 3 * ((y * pitch + down) * width + x * pitch + across));
      }
    }
    const size = ["-size", `${width}x${height}`, "-depth", "8"];
    execFileSync("convert", [...size, "rgb:-", "-strip", "-quality", "90", path], {
      input: pixels,
    });
  }
}
