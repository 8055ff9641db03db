// Runs the code blocks of docs/guide/recipes.md, with nothing changed but addresses, paths and the
// token.
import assert from "node:assert/strict";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { pathToFileURL } from "node:url";

import { openPage } from "../support/browser.js";
import {
  atEnd,
  BUILD,
  curl,
  eventually,
  ROOT,
  run,
  runDaemon,
  start,
  startDaemon,
  temporaryFolder,
  until,
  writeConfig,
} from "../support/index.js";
import { WITH_SBIN } from "../support/namespaces.js";
import { freePorts } from "../support/ports.js";
import { inputPort, ledsShow, picture, tiled } from "./tiles.js";

const HOST = "127.0.0.1";
const SIZE = { width: 24, height: 16 };

const SECTIONS = readFileSync(join(ROOT, "docs/guide/recipes.md"), "utf8")
  .split(/^## /m)
  .map((text) => ({
    title: text.match(/^(?:# )?(.*)/)[1],
    marked: /^\*\*(Untried\.|Tried outside the tests)\*\*/m.test(text),
    blocks: [...text.matchAll(/^```\w*\n(.*?)^```$/gms)].map(([, code]) => code),
  }));
const tried = new Set();

const blocksOf = (title) => SECTIONS.find((section) => section.title === title).blocks;

/** Tests a section. `body` takes `t`, then one parameter for each of its code blocks. */
function recipe(title, body) {
  tried.add(title);
  test(`recipe: ${title}`, (t) => {
    assert.equal(blocksOf(title).length, body.length - 1, "a code block is not run");
    return body(t, ...blocksOf(title));
  });
}

/** Fails if the code lacks a text to replace, for it might then reach some other machine. */
function adapt(code, replacements) {
  return Object.entries(replacements).reduce((text, [from, to]) => {
    assert.ok(text.includes(from), `no ${from} in:\n${text}`);
    return text.replaceAll(from, () => to);
  }, code);
}

function pixelsOf(colorAt) {
  const { width, height } = SIZE;
  const places = Array.from({ length: width * height }, (_, i) => i);

  return Buffer.from(places.flatMap((i) => colorAt(i % width, Math.floor(i / width))));
}

/** A daemon that wants a token, a folder, and a shell in it that is set up as the page says. */
async function startSign(t, config) {
  const daemon = await startDaemon(t, { config: { ...tiled(SIZE), auth: "token", ...config } });
  const token = readFileSync(join(daemon.stateDir, "token"), "utf8").trim();
  const folder = temporaryFolder(t);
  const exports = adapt(blocksOf("Recipes")[1], {
    "http://sign.local:8420": daemon.url,
    "=TOKEN": `=${token}`,
  });

  function write(name, content) {
    writeFileSync(join(folder, name), content, { mode: 0o700 });
    return join(folder, name);
  }
  async function shell(code, input) {
    const env = { PATH: `${join(BUILD, "bin")}:${process.env.PATH}`, no_proxy: "*" };
    const args = ["-e", "-o", "pipefail", "-c", exports + code];
    const { status, stderr } = await run("bash", args, { cwd: folder, env, input });

    assert.equal(status, 0, stderr);
  }

  daemon.headers = { authorization: `Bearer ${token}` };
  return { daemon, token, folder, write, shell };
}

// The introduction. Every other recipe uses its second block.
recipe("Recipes", async (t, keys, _exports) => {
  const config = writeConfig(t, { ...tiled(SIZE), ...JSON.parse(keys) });
  const { status, stderr } = await runDaemon(["--check", "--config", config]);

  assert.equal(status, 0, stderr);
});

recipe("A message and a doorbell", async (t, code) => {
  const { daemon, shell } = await startSign(t);

  await daemon.patch("/settings", { on: false });
  await shell(code);
  await until(async () => (await daemon.leds()).some((level) => level > 0));
  assert.equal((await daemon.get("/show")).text, "OPEN");
  assert.equal((await daemon.get("/notifications"))[0].text, "Doorbell");
});

recipe("A playlist of live readings", async (t, setUp, readings) => {
  const { daemon, shell } = await startSign(t);

  await daemon.put("/scenes/expected", { layers: { a: { text: "21.5°" } } });
  await shell(setUp + readings);
  await daemon.post("/scenes/inside/show");
  assert.deepEqual(await daemon.get("/frame"), await daemon.get("/scenes/expected/thumbnail"));
});

recipe("ffmpeg", async (t, piped, direct) => {
  const inputs = { flaschen: { listen: `${HOST}:0` } };
  const { daemon, shell } = await startSign(t, { inputs });
  const port = await inputPort(daemon, "flaschen");
  const watcher = await daemon.websocket("watch=leds");

  for (const code of [piped, adapt(direct, { "sign.local:1337": `${HOST}:${port}` })]) {
    const last = picture(SIZE, code);
    const clip = Buffer.concat([picture(SIZE, "first"), ...Array(10).fill(last)]);

    await shell(
      "ffmpeg -v error -y -f rawvideo -pix_fmt rgb24 -s 24x16 -i - -c:v png clip.mkv",
      clip,
    );
    await shell(code);
    await until(async () => last.equals(await watcher.frame()));
  }
});

recipe("Python", async (t, code) => {
  const { daemon, write, shell } = await startSign(t);

  await shell(`python3 ${write("gradient.py", code)}`);
  assert.deepEqual(
    await daemon.leds(),
    pixelsOf((x, y) => [x * 10, y * 16, 248]),
  );
});

recipe("Browser JavaScript", async (t, code) => {
  const { daemon, token, write } = await startSign(t);
  const html = adapt(code, { "sign.local:8420": `${HOST}:${daemon.port}`, TOKEN: token });
  const page = await openPage(t, pathToFileURL(write("bar.html", html)).href);
  const columns = new Set();

  await eventually(async () => {
    const leds = await daemon.leds();
    const column = leds.indexOf(255) / 3;

    assert.deepEqual(
      leds,
      pixelsOf((x) => (x === column ? [255, 128, 0] : [0, 0, 0])),
    );
    if (column >= 0) columns.add(column);
    assert.ok(columns.size >= 3, "the bar does not move");
  });
  await page.close();
  await eventually(async () => assert.deepEqual(await daemon.get("/layers"), []));
});

recipe("Shell script", async (t, code) => {
  const { daemon, write, shell } = await startSign(t);
  const paths = { "/sys/class/thermal/thermal_zone0/temp": write("temp", "47236\n") };

  await shell(write("temperature", adapt(code, paths)));
  assert.match(JSON.stringify(await daemon.get("/layers")), /"text":"47°C"/);
  await until(async () => (await daemon.leds()).some((level) => level > 0));
});

async function startNginx(t, { folder, write }, server) {
  const temporaries = ["client_body", "fastcgi", "proxy", "scgi", "uwsgi"]
    .map((kind) => `${kind}_temp_path ${folder};`)
    .join(" ");
  const main = `daemon off; master_process off; pid ${folder}/nginx.pid; events {}
    http { access_log off; ${temporaries} ${server} }`;
  const args = ["-e", "stderr", "-c", write("nginx.conf", main)];
  const nginx = start("nginx", args, { env: WITH_SBIN });

  atEnd(t, () => nginx.kill());
  // It writes the file once it listens.
  await until(() => nginx.ending ?? existsSync(join(folder, "nginx.pid")));
  assert.equal(nginx.ending, null, nginx.log);
}

recipe("nginx with TLS", async (t, makeCertificate, server) => {
  const sign = await startSign(t);
  const { daemon, token, folder, shell } = sign;
  const [port] = await freePorts(1);
  const common = { "/etc/nginx": folder, "sign.example.org": "localhost" };
  const addresses = { "listen 443": `listen ${HOST}:${port}`, ":8420": `:${daemon.port}` };
  const url = `https://localhost:${port}/sign`;
  const pixels = picture(SIZE, "nginx");

  await shell(adapt(makeCertificate, common));
  await startNginx(t, sign, adapt(server, { ...common, ...addresses }));

  const trust = ["--ipv4", "--cacert", join(folder, "sign.crt")];
  const upload = [...trust, "--oauth2-bearer", token, "--upload-file", "-"];
  const put = (query, input) => curl([...upload, `${url}/api/v1/frame?${query}`], { input });
  // Larger than nginx allows unless told.
  const photo = Buffer.concat([Buffer.from("P5 2000 1000 255\n"), Buffer.alloc(2_000_000, 9)]);

  assert.equal((await curl([...trust, `${url}/api/v1/status`])).status, 401);
  assert.ok((await put("fit=stretch", photo)).status < 300);
  await put("format=rgb", pixels);
  await ledsShow(daemon, pixels);

  // Without the last slash, as people type it. The page is live only once its websocket is.
  const page = await openPage(t, `${url}#token=${token}`, { ignoreHTTPSErrors: true });
  await page.getByRole("status").getByText("Live").waitFor();
  await daemon.patch("/settings", { brightness: 0 });
  const slider = page.getByRole("slider", { name: "Brightness" });
  await until(async () => (await slider.inputValue()) === "0");
});

test("every recipe is either run or marked as not run", () => {
  for (const { title, marked } of SECTIONS) assert.notEqual(tried.has(title), marked, title);
});
