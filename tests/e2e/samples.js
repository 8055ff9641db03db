// Images of any size, made in no time.
import { deflateSync, gzipSync } from "node:zlib";

export const bytesOf = (...parts) =>
  Buffer.concat(parts.map((part) => Buffer.from(part, "latin1")));
export const little16 = (...values) => values.flatMap((value) => [value & 255, value >> 8]);
export const big32 = (value) => [24, 16, 8, 0].map((shift) => (value >> shift) & 255);

export function pngChunk(type, data) {
  const body = bytesOf(type, data);
  const crc = Buffer.from(gzipSync(body).subarray(-8, -4)).reverse();

  return bytesOf(big32(data.length), body, crc);
}

export function grayPng(width, height, rows = Buffer.alloc(2), level = 6) {
  const header = pngChunk("IHDR", [...big32(width), ...big32(height), 8, 0, 0, 0, 0]);
  const data = pngChunk("IDAT", deflateSync(rows, { level }));

  return bytesOf("\x89PNG\r\n\x1a\n", header, data, pngChunk("IEND", []));
}

// Every frame is one white pixel.
export function dotGif(width, height, frames, [x, y] = [0, 0]) {
  const frame = bytesOf(",", little16(x, y, 1, 1), [0, 2, 2, 0x44, 1, 0]);
  const screen = bytesOf(little16(width, height), [0x80, 0, 0, 255, 255, 255, 0, 0, 0]);

  return bytesOf("GIF89a", screen, ...Array(frames).fill(frame), ";");
}

// A flat grey JPEG of 4:4:4, in which every block takes two bits, or one if it is progressive.
export function flatJpeg(width, height, scans) {
  const segment = (marker, ...body) => [0xff, marker, 0, body.length + 2, ...body];
  const oneCode = (table) => segment(0xc4, table, 1, ...Array(16).fill(0));
  const size = little16(width, height).reverse();
  const blocks = 3 * Math.ceil(width / 8) * Math.ceil(height / 8);
  const scan = bytesOf(
    segment(0xda, 3, 1, 0, 2, 0, 3, 0, 0, scans ? 0 : 63, 0),
    Buffer.alloc(Math.ceil(blocks / (scans ? 8 : 4))),
  );

  return bytesOf(
    [0xff, 0xd8, ...segment(0xdb, 0, ...Array(64).fill(1)), ...oneCode(0), ...oneCode(0x10)],
    segment(scans ? 0xc2 : 0xc0, 8, ...size, 3, 1, 0x11, 0, 2, 0x11, 0, 3, 0x11, 0),
    ...Array(scans ?? 1).fill(scan),
    [0xff, 0xd9],
  );
}
