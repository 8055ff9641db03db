// Images of any size, made in no time.
import { deflateSync, gzipSync } from "node:zlib";

export const bytesOf = (...parts) =>
  Buffer.concat(parts.map((part) => Buffer.from(part, "latin1")));
export const little16 = (...values) => values.flatMap((value) => [value & 255, value >> 8]);
export const little32 = (...values) => values.flatMap((value) => big32(value).reverse());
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

// `extra` is the rest of a header of over 40 bytes, and the masks or the palette.
export function bmp({ width, height, bits, compression = 0, version = 40, extra = [] }, pixels) {
  const fields = bytesOf(
    little32(version, width, height),
    little16(1, bits),
    little32(compression, pixels.length, 0, 0, 0, 0),
  );
  const header = bytesOf(fields.subarray(0, version), extra);
  const offset = 14 + header.length;

  return bytesOf("BM", little32(offset + pixels.length, 0, offset), header, pixels);
}

const little24 = (...values) => values.flatMap((value) => little32(value).slice(0, 3));
export const webpChunk = (type, data) =>
  bytesOf(type, little32(data.length), data, Buffer.alloc(data.length % 2));
export const webp = (...chunks) => webpChunk("RIFF", bytesOf("WEBP", ...chunks));
export const webpHeader = (flags, width, height) =>
  webpChunk("VP8X", bytesOf(little32(flags), little24(width - 1, height - 1)));

// The chunk of a lossless picture of one colour, whose pixels take no bits. With `lastGroup`, it
// claims to have that many more groups of codes.
export function flatLossless(width, height, [r, g, b, a], lastGroup) {
  const field = (value, count) => Array.from({ length: count }, (_, i) => (value >> i) & 1);
  const codes = (...symbols) => symbols.flatMap((symbol) => [1, 0, 1, ...field(symbol, 8)]);
  const groups = lastGroup
    ? [1, ...field(0, 4), ...codes(lastGroup & 255, lastGroup >> 8, 0, 0, 0)]
    : [0];
  const size = [...field(width - 1, 14), ...field(height - 1, 14)];
  const bits = [
    ...field(0x2f, 8),
    ...size,
    +(a < 255),
    ...field(0, 5),
    ...groups,
    ...codes(g, r, b, a, 0),
  ];
  const bytes = Buffer.alloc(Math.ceil(bits.length / 8));

  bits.forEach((bit, i) => (bytes[i >> 3] |= bit << (i & 7)));
  return webpChunk("VP8L", bytes);
}

// Each frame is a rectangle of one colour.
export function animatedWebp(width, height, frames, plays = 0) {
  const chunks = frames.map(
    ({ area: [x, y, w, h] = [0, 0, 1, 1], color, ms = 50, replaces, cleared }) => {
      const header = [
        ...little24(x / 2, y / 2, w - 1, h - 1, ms),
        (replaces ? 2 : 0) | (cleared ? 1 : 0),
      ];

      return webpChunk("ANMF", bytesOf(header, flatLossless(w, h, color ?? [255, 255, 255, 255])));
    },
  );

  return webp(
    webpHeader(0x12, width, height),
    webpChunk("ANIM", [0, 0, 255, 255, ...little16(plays)]),
    ...chunks,
  );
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
