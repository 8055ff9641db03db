import { once } from "node:events";
import http from "node:http";
import { buffer } from "node:stream/consumers";

import { DEADLINE_MS } from "./until.js";

function encode(body) {
  if (body === undefined) return { headers: {} };
  if (typeof body === "string") return { bytes: body, headers: {} };
  if (body instanceof Uint8Array) {
    return { bytes: body, headers: { "content-type": "application/octet-stream" } };
  }
  return { bytes: JSON.stringify(body), headers: { "content-type": "application/json" } };
}

/** Reads a whole reply: { status, headers, type, bytes, text, body (if JSON) }. */
export async function readReply(response) {
  const bytes = await buffer(response);
  const type = response.headers["content-type"] ?? "";
  const text = `${bytes}`;
  const body = type.includes("json") && text ? JSON.parse(text) : undefined;

  return { status: response.statusCode, headers: response.headers, type, bytes, text, body };
}

/**
 * One request, on a connection of its own. Unlike fetch() it sends any header, Host included.
 * A `body` of bytes or text goes as it is, anything else as JSON.
 */
export async function request(url, { method = "GET", body, headers } = {}) {
  const { bytes, headers: implied } = encode(body);
  const length = bytes === undefined ? {} : { "content-length": Buffer.byteLength(bytes) };
  const outgoing = http.request(url, {
    method,
    headers: { ...implied, ...length, ...headers },
    agent: false,
    signal: AbortSignal.timeout(DEADLINE_MS),
  });

  // A server that refuses a body early may close while it is still being sent.
  outgoing.on("error", () => {}).end(bytes);
  const [response] = await once(outgoing, "response");
  return readReply(response);
}
