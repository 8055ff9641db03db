// Bodies as curl, browsers, PowerShell and webhooks send them.
import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { brotliCompressSync, gzipSync } from "node:zlib";

import { assertProblem, curl, layerNames, noise, temporaryFolder } from "../support/index.js";
import { startBroker } from "../support/mosquitto.js";
import { magick } from "./pictures.js";
import {
  chipsShow,
  filled,
  startOnlineStrip,
  startReference,
  startStrip,
  STRIP_PIXELS,
} from "./strip.js";

const FORM = "application/x-www-form-urlencoded";
const PICTURE = noise(STRIP_PIXELS);
const PGM = Buffer.concat([Buffer.from("P5 32 8 255\n"), PICTURE]);

const convert = (format) => magick(`- ${format}:-`, PGM);
const utf16 = (text) => Buffer.from(text, "utf16le");
const latin1 = (text) => Buffer.from(text, "latin1");
const utf32 = (text) => Buffer.from(Uint32Array.from(text, (one) => one.codePointAt(0)).buffer);
const send = (daemon, path, body, type, headers) =>
  daemon.request("POST", path, Buffer.from(body), { "content-type": type, ...headers });

function fileOf(t, name, bytes) {
  const path = join(temporaryFolder(t), name);

  writeFileSync(path, bytes);
  return path;
}

async function assertCurls(daemon, path, ...args) {
  const reply = await curl([...args, daemon.api + path]);

  assert.equal(reply.status, 200, `${args.join(" ")}: ${reply.text}`);
  return reply.body;
}

test("curl's -d and -F put up a text, a form or a file", async (t) => {
  const daemon = await startStrip(t);
  const shows = await startReference(t);
  const png = fileOf(t, "a.png", await convert("png"));

  for (const path of ["/show", "/frame", "/layers/a", "/notifications"]) {
    for (const [args, keys] of [
      [["-d", "Hello"], { text: "Hello" }],
      [["-d", "text=hi"], { text: "hi" }],
      [["-d", "?text=ho"], { text: "ho" }],
      [["-d", '"A\\u00e4"'], { text: "Aä" }],
      [["--data-urlencode", "a & b"], { text: "a & b" }],
      [["--data-urlencode", '{"fill": 8}'], { fill: 8 }],
      [["-d", "text=A+%26", "-d", "color=gray", "-d", "font="], { text: "A &", color: 128 }],
      [["-d", "fill=255&fill=0&fill=0"], { fill: "#f00" }],
      [["-F", "text=Kö", "-F", "align=left"], { text: "Kö", align: "left" }],
      [["-F", `file=@${fileOf(t, "note", "1+1\r\n")}`], { text: "1+1" }],
      [["-F", `file=@${fileOf(t, "a.json", '{"fill": 7}')}`], { fill: 7 }],
      [["-F", `file=@${png}`, "-F", "text=", "-F", "wait=true"], PICTURE],
      [["-F", `image=<${png}`], PICTURE],
      [["-F", `file=@${fileOf(t, "raw", PICTURE)}`, "-F", "format=gray"], PICTURE],
    ]) {
      await assertCurls(daemon, path, ...args);
      await shows(daemon, keys);
      await daemon.delete("/notifications");
      await daemon.delete("/layers");
    }
  }
  await assertCurls(daemon, "/icons/mine", "-F", `file=@${png}`);
  assert.equal((await assertCurls(daemon, "/notifications", "-d", "text=a&wake")).wake, true);
});

test("a text is what it says, whatever it resembles", async (t) => {
  const daemon = await startStrip(t);

  for (const [text, type = FORM] of [
    ["21.5"],
    ["2+2=4"],
    ["50%face"],
    ["[ALERT] 100% full"],
    ["P1 20 spaces free"],
    ["data: 5, 6"],
    ["-- closed --"],
    ["......"],
    ["日本語"],
    ["E=mc2", "text/plain"],
    ["{inside}", "text/plain"],
    ['got {"a": 1}', "text/plain"],
  ]) {
    assert.equal((await send(daemon, "/show", `${text}\n`, type)).body.text, text);
  }
  assert.equal((await daemon.post("/show", 5000)).text, "5000");
  assert.equal((await send(daemon, "/show", '"Hi"', "application/json")).body.text, "Hi");
  assert.equal((await send(daemon, "/show?_method=PATCH", "{}", "text/plain")).body.text, "Hi");
});

test("JSON, texts and forms come in any Unicode encoding, or a declared charset", async (t) => {
  const daemon = await startStrip(t);
  const json = '{"text": "5 € ä"}';

  for (const [body, type, text = "5 € ä"] of [
    [utf16(json), FORM],
    [utf16(`\uFEFF${json}\r\n`), "application/json"],
    [utf16(`\uFEFF${json}`).swap16(), "application/octet-stream"],
    [utf16(json).swap16(), "application/json; charset=utf-16"],
    [utf32(json), FORM],
    [utf32(`\uFEFF${json}`).swap32(), "text/plain"],
    [latin1('{"text": "21 °C"}'), "application/json; charset=ISO-8859-1", "21 °C"],
    [latin1('{"text": "5 \x80 ä"}'), 'application/json;charset="windows-1252"'],
    [json, "application/json; charset=ISO-8859-1"],
    [JSON.stringify(json), "application/json"],
    [utf16("\uFEFF5 € ä\r\n"), FORM],
    [utf16("日本"), "text/plain; charset=UTF-16LE", "日本"],
    [latin1("\xe4\xe0"), "text/plain; charset=windows-1251", "да"],
    ["\uFEFFtext=ä\r\n", FORM, "ä"],
    ["text=21+%B0C", `${FORM}; charset=latin1`, "21 °C"],
  ]) {
    await daemon.delete("/show");
    const reply = await send(daemon, "/show", body, type);
    assert.equal(reply.body.text, text, `${type}: ${reply.text}`);
  }
  assert.equal((await send(daemon, "/settings", utf16('{"on": 0}'), FORM)).body.on, false);
  assert.equal((await send(daemon, "/values/v", utf16("\uFEFF21.5\r\n"), FORM)).body.value, 21.5);
});

test("an image may be a data: URL or base64, also in a call", async (t) => {
  const daemon = await startStrip(t);
  const socket = await daemon.websocket();
  const base64 = (await convert("png")).toString("base64");
  const url = `data:image/png;base64,${base64}`;

  for (const putUp of [
    () => send(daemon, "/show", url, FORM),
    () => send(daemon, "/show", url.replaceAll("+", "%2B"), "text/plain"),
    () => send(daemon, "/show", `${base64.replace(/.{76}/g, "$&\n")}\n`, "image/png"),
    () => socket.call("PUT", "/show", url),
  ]) {
    await daemon.put("/show", { fill: 1 });
    assert.equal((await putUp()).status, 200);
    await chipsShow(daemon, PICTURE);
  }
  assert.equal((await socket.call("PUT", "/icons/mine", url)).status, 200);
  assert.equal((await send(daemon, "/show", "data:,Hi%21", FORM)).body.text, "Hi!");
});

test("a body of a frame's length is pixels, unless it is plainly something else", async (t) => {
  const daemon = await startStrip(t);
  const long = (text, fill = " ") => text.padEnd(STRIP_PIXELS, fill);

  for (const [frame, type] of [
    [long("Hello world"), FORM],
    [long("", "{"), FORM],
    [long("", '{"a:'), FORM],
    [long("", "ab=c"), FORM],
    [long("text=hi", "\0"), FORM],
    [long('{"text": "hi",}'), "application/octet-stream"],
    [PICTURE, "text/plain; charset=ISO-8859-1"],
    [long("data:,hi"), "application/octet-stream"],
    [PICTURE, "application/json"],
    [PICTURE, "multipart/form-data"],
    [Buffer.from(PICTURE).fill(Buffer.from([0x1f, 0x8b, 8]), 0, 3), FORM],
  ]) {
    assert.equal((await send(daemon, "/frame", frame, type)).body.type, "pixels", type);
    await chipsShow(daemon, Buffer.from(frame));
  }
  for (const [body, type, start] of [
    [long("Hello world"), "text/plain", "Hello world"],
    [long("text=hi", "!"), FORM, "hi!"],
    [utf16('{"text": "hi"}'.padEnd(STRIP_PIXELS / 2)), FORM, "hi"],
  ]) {
    assert.ok((await send(daemon, "/frame", body, type)).body.text.startsWith(start));
  }
});

const MISTYPED = [
  ['{"text": "hi",}', /line 1, column 15: .*remove the comma/],
  ['{"text": "hi"\n "x": 1}', /line 2, column 4/],
  ["{'text': 'hi'}", /replace single quotes/],
  ["'{text:hi}'", /double quotes are missing.* Windows cmd/],
  ["{text: hi}", /double quotes are missing/],
  [`'{"text": "hi"}'`, /remove the single quotes round it/],
  ['{text: "hi"}', /put each key in double quotes/],
  ["{“text”: “hi”}", /replace curly quotes/],
  ['{\\"text\\": \\"hi\\"}', /remove the backslashes/],
  ['{"text": "hi", "visible": True}', /in lower case/],
  ['{"text": {{ state }}}', /template was sent without being filled in/],
  ['// mine\n{"text": "hi"}', /JSON has no comments/],
  ['```json\n{"text": "hi"}\n```', /remove the backticks/],
  ['"text": "hi"}', /line 1, column 7/],
  [latin1('{"text": "21 °C"}'), /invalid UTF-8 at byte 13.*name its charset/],
];

test("mistyped JSON is refused with the mistake, also at a frame's length", async (t) => {
  const daemon = await startStrip(t);

  await daemon.put("/frame", { fill: 9 });
  for (const [json, detail] of MISTYPED) {
    for (const body of [json, filled(" ").fill(json, 0, Buffer.byteLength(json))]) {
      assertProblem(await send(daemon, "/frame", body, FORM), 400, detail);
    }
  }
  await chipsShow(daemon, filled(9));
});

const partOf = (name, body, file = "") =>
  `--b\r\nContent-Disposition: form-data; name="${name}"${file}\r\n\r\n${body}\r\n`;
const MULTIPART = "multipart/form-data; boundary=b";

test("a multipart form is read as browsers and scripts write it", async (t) => {
  const daemon = await startStrip(t);
  const whole = `${partOf("text", "a\r\n--")}${partOf("file", "", '; filename=""')}--b--\r\n`;

  for (const [body, type, text] of [
    [whole, MULTIPART, "a\r\n--"],
    [`\r\n${whole}`, 'Multipart/Form-Data; charset=utf-8; boundary="b"', "a\r\n--"],
    [whole, "multipart/form-data", "a\r\n--"],
    [whole.replaceAll("\r", "").replace('"text"', "text"), MULTIPART, "a\n--"],
  ]) {
    await daemon.delete("/show");
    assert.equal((await send(daemon, "/show", body, type)).body.text, text, type);
  }

  const settings = `${partOf("brightness", "40%")}--b--`;
  assert.equal((await send(daemon, "/settings", settings, MULTIPART)).body.brightness, 40);
});

test("a large image is a form's file even with no file name, and a white top", async (t) => {
  const daemon = await startStrip(t);
  const half = 2048 * 256;
  const image = `P5 2048 512 255\n${"\xff".repeat(half)}${"\0".repeat(half)}`;

  await send(daemon, "/frame", latin1(`${partOf("file", image)}--b--`), MULTIPART);
  await chipsShow(daemon, filled(0).fill(255, 0, STRIP_PIXELS / 2));
});

test("what cannot be read is named, and changes nothing", async (t) => {
  const daemon = await startStrip(t);
  const json = '{"text": "hi"}';
  const files = partOf("a", "1", "; filename=a") + partOf("b", "2", "; filename=b");

  await daemon.put("/frame", { fill: 9 });
  for (const [path, body, type, status, detail, headers] of [
    ["/frame", gzipSync(json), FORM, 415, /compressed with gzip; send it unpacked/],
    ["/settings", gzipSync(json), "application/json", 415, /gzip/],
    ["/icons/a", gzipSync(PGM), "image/png", 415, /gzip/],
    ["/show", brotliCompressSync(json), FORM, 415, /is br;/, { "content-encoding": "br" }],
    ["/frame", await convert("ico"), FORM, 415, /ICO images are not supported; send PNG/],
    ["/icons/a", await convert("ico"), FORM, 415, /ICO images/],
    ["/frame", "%PDF-1.7\n", "application/pdf", 415, /a PDF document/],
    ["/frame", "\0\0\0 ftypisom", "video/mp4", 415, /MP4 .* ffmpeg/],
    ["/frame", "<text>hi</text>", "application/xml", 415, /type application\/xml cannot be/],
    ["/settings", PGM, FORM, 415, /an image, but this route takes JSON or a form/],
    ["/values/v", await convert("png"), FORM, 415, /an image, but .* a number or a text/],
    ["/frame", latin1("21 °C"), FORM, 400, /invalid UTF-8 at byte 3.*charset/],
    ["/frame", latin1("21 °C"), "text/plain; charset=utf-7", 415, /charset "utf-7"/],
    ["/frame", utf16("\uFEFFhi").subarray(0, 5), "text/plain", 400, /UTF-16LE, or is cut off/],
    ["/frame", "Hello", "application/json", 400, /invalid JSON/],
    ["/frame", "data:image/png;base64,iVBO*", FORM, 400, /not base64/],
    ["/frame", "d".repeat(100), FORM, 400, /100 bytes, but 32x8 raw pixels take 256/],
    ["/frame", "a ".repeat(200_000), "text/plain", 413, /limit of a text/],
    ["/frame", `text=${"a+".repeat(200_000)}`, FORM, 413, /limit is 256 KiB/],
    ["/frame", '{"color": "#f00"}', FORM, 400, /^the layer has no content: .*"text"/],
    ["/frame", '{"txt": "a", "color": "#f00"}', FORM, 400, /did you mean "text"/],
    ["/frame", "text=a&text=b", FORM, 400, /^text: must be a text, .* not a list of 2/],
    ["/frame?text=a", "b", FORM, 400, /one in the body and one beside it/],
    ["/frame", "Hello", "application/octet-stream", 400, /5 bytes.* to show it as a text/],
    ["/frame", "E=mc2", FORM, 400, /read as a form, .* send it as text\/plain/],
    ["/frame", "text=Tom & Jerry", FORM, 400, /Jerry: unknown key/],
    ["/frame", partOf("text", "hi"), MULTIPART, 400, /cut off: .* the part "text"/],
    ["/frame", `${files}--b--`, MULTIPART, 400, /two files, "a" and "b"/],
    ["/frame", `${partOf("a", "").repeat(65)}--b--`, MULTIPART, 400, /limit is 64/],
    ["/frame", "text=hi", MULTIPART, 400, /has no boundary/],
  ]) {
    assertProblem(await send(daemon, path, body, type, headers), status, detail);
  }
  await chipsShow(daemon, filled(9));
  assert.deepEqual([await layerNames(daemon), await daemon.get("/values")], [["frame"], []]);

  const socket = await daemon.websocket();
  socket.send(gzipSync(PICTURE.subarray(0, 10)));
  assert.match((await socket.event("error")).detail, /gzip/);
});

test("a value is a form only if it has the key, and MQTT takes the same bodies", async (t) => {
  const broker = await startBroker(t);
  const daemon = await startOnlineStrip(t, broker);
  const shows = await startReference(t);
  const { value, ttl } = await assertCurls(daemon, "/values/v", "-d", "ttl=1m&value=21.5");

  assert.deepEqual([value, ttl], [21.5, 60]);
  assert.equal((await assertCurls(daemon, "/values/v", "-d", "t=21")).value, "t=21");
  for (const [topic, payload, keys] of [
    ["layers/a", "Hello", { text: "Hello" }],
    ["layers/a", utf16('{"fill": 9}'), { fill: 9 }],
    ["layers/a", `data:;base64,${PGM.toString("base64")}`, PICTURE],
    ["text", utf16("\uFEFFHi"), { text: "Hi" }],
    ["notify", "a=b", { text: "a=b" }],
  ]) {
    await daemon.delete("/layers");
    await broker.publish(`sign/set/${topic}`, payload);
    await shows(daemon, keys);
  }
});

test("POST makes every change that PUT, PATCH and DELETE do", async (t) => {
  const daemon = await startStrip(t);

  await daemon.post("/layers/a", { fill: 10, x: 1 });
  assert.equal((await daemon.post("/layers/a?_method=PATCH", { x: 0 })).fill, "#0a0a0a");
  assert.equal((await daemon.post("/settings", { brightness: 50 })).gamma, 1);
  await daemon.post("/scenes/s");
  await daemon.post("/layers/a?_method=delete");
  await chipsShow(daemon, filled(0));
  assert.equal((await daemon.post("/playlist", [{ scene: "s", seconds: 9 }])).running, true);
  await chipsShow(daemon, filled(5));
  await daemon.post("/show", { fill: 200 });
  assert.equal((await daemon.post("/playlist", "skip=-3")).current, 0);
  await chipsShow(daemon, filled(5));
  assertProblem(await daemon.request("POST", "/playlist", "skip=1&running=1"), 400, /running: unk/);
  assert.equal((await daemon.post("/playlist", "running=no")).running, false);
  assert.equal((await daemon.post("/simulator/chips/chip1", "unplugged=0")).unplugged, false);
  // A webhook's own payload does no harm where no body is read.
  await daemon.post("/scenes/s/show", "event=ring");

  await daemon.post("/frame", { fill: 200 });
  assertProblem(await daemon.request("POST", "/scenes/s"), 409, /two meanings: .*\/show/);
  assert.deepEqual((await daemon.get("/scenes"))[0].layer_names, ["a"]);
  assertProblem(await daemon.request("POST", "/show?_method=GET"), 400, /_method: must be "put"/);
  assertProblem(await daemon.request("GET", "/show?_method=DELETE"), 400, /_method: unknown key/);
  assertProblem(await daemon.request("POST", "/status"), 405, /use GET$/);
  assert.equal((await daemon.request("PUT", "/settings")).headers.allow, "GET, PATCH, POST");
});
