import assert from "node:assert/strict";
import { once } from "node:events";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { createServer, request } from "node:http";
import { createServer as createTlsServer } from "node:https";
import { connect } from "node:net";
import { join } from "node:path";
import { test } from "node:test";

import { assertFails, CTL, ctl, ctlEnvironment, ctlOutput } from "../support/ctl.js";
import {
  atEnd,
  DAEMON,
  noise,
  PANEL_PIXELS,
  run,
  startPanel,
  temporaryFolder,
} from "../support/index.js";

const TOKEN = "s3cret+&#%";

async function serve(t, server) {
  await once(server.listen(0, "127.0.0.1"), "listening");
  atEnd(t, () => server.close().closeAllConnections());
  return `127.0.0.1:${server.address().port}`;
}

/** A daemon that wants TOKEN, and the variables with which ledmatrixctl finds its file. */
async function startGuarded(t, options) {
  const env = { XDG_STATE_HOME: temporaryFolder(t) };
  const stateDir = join(env.XDG_STATE_HOME, "ledmatrixd");

  mkdirSync(stateDir);
  writeFileSync(join(stateDir, "token"), `${TOKEN}\r\n`);

  const daemon = await startPanel(t, { auth: "token" }, { stateDir, ...options });
  daemon.headers = { authorization: `Bearer ${TOKEN}` };
  return { daemon, env };
}

test("the token comes from the option, the variable, a link or the local file", async (t) => {
  const { daemon, env } = await startGuarded(t);
  const { url, stateDir } = daemon;
  const link = `${url}/#token=${encodeURIComponent(TOKEN)}\n`;
  const view = readFileSync(join(stateDir, "token-view"), "utf8").trim();
  const wrong = { env: { ...env, LEDMATRIX_TOKEN: "wrong" } };

  assert.equal(await ctlOutput(url, ["url"], { env }), link);
  assert.equal(await ctlOutput(url, ["url"], { env: { LEDMATRIX_TOKEN: TOKEN } }), link);
  assert.equal(await ctlOutput(url, ["--token", TOKEN, "url"], wrong), link);
  assert.equal(await ctlOutput(url, ["--url", link.trim(), "url"]), link);
  assert.equal(await ctlOutput(`127.0.0.1:${daemon.port}/api/v1/`, ["url"], { env }), link);

  await assertFails(ctl(url, ["status"], wrong), 77, /refuses the token/);
  await assertFails(ctl(url, ["status"]), 77, /ledmatrixd\/token: No such.*LEDMATRIX_TOKEN/);
  await assertFails(ctl(url, ["--token", "a\r\nb: c", "status"]), 64, /one word/);
  await assertFails(
    ctl(url, ["--token", view, "stream", "--format=gray"], { input: noise(PANEL_PIXELS) }),
    77,
    /only reads/,
  );
  writeFileSync(join(stateDir, "token"), "stale");
  await assertFails(ctl(url, ["status"], { env }), 77, /token: not this daemon's/);
});

test("in a network of its own, url is for other devices, and the file is for loopback", async (t) => {
  const setup = `PATH=$PATH:/usr/sbin; ip link set lo up
    ip link add other up type veth peer name lan; ip link set lan up
    ip address add 198.51.100.1/24 dev other; ip address add 192.0.2.1/24 dev lan
    ip route add default via 192.0.2.254; exec "$0" "$@"`;
  const command = ["unshare", "--map-root-user", "--net", "sh", "-ec", setup, DAEMON];
  const { daemon, env } = await startGuarded(t, { command, listen: "0.0.0.0:0" });
  const enter = [`--target=${daemon.pid}`, "--user", "--preserve-credentials", "--net", CTL];
  const inside = (host, ...args) =>
    run("nsenter", [...enter, ...args], {
      env: ctlEnvironment(`http://${host}:${daemon.port}`, { ...env, no_proxy: "*" }),
    });

  assert.deepEqual(JSON.parse((await inside("localhost", "--json", "url")).stdout), {
    url: `http://192.0.2.1:${daemon.port}/#token=${encodeURIComponent(TOKEN)}`,
  });
  await assertFails(inside("192.0.2.1", "status"), 77, /needs a token; give it with --token/);
  assert.equal((await inside("192.0.2.1", "--token", TOKEN, "status")).status, 0);
});

test("REST and the websocket work below a path of an https proxy", async (t) => {
  const { daemon, env } = await startGuarded(t);
  const pem = join(temporaryFolder(t), "proxy.pem");
  const made = await run("openssl", [
    ..."req -x509 -newkey ed25519 -nodes -subj /CN=proxy".split(" "),
    ...["-addext", "subjectAltName=IP:127.0.0.1", "-keyout", pem, "-out", pem],
  ]);
  assert.equal(made.status, 0, made.stderr);

  const below = (path) => path.match(/^\/sign(\/.*)/)[1];
  const proxy = createTlsServer({ key: readFileSync(pem), cert: readFileSync(pem) }, (from, to) => {
    const onward = request(daemon.url + below(from.url), {
      method: from.method,
      headers: from.headers,
    });

    from.pipe(onward).on("response", (reply) => reply.pipe(to.writeHead(reply.statusCode)));
  }).on("upgrade", ({ url, headers }, socket) => {
    const onward = connect(daemon.port, "127.0.0.1").on("error", () => socket.destroy());
    const lines = Object.entries(headers).map(([name, value]) => `${name}: ${value}\r\n`);

    onward.write(`GET ${below(url)} HTTP/1.1\r\n${lines.join("")}\r\n`);
    socket.on("error", () => onward.destroy());
    socket.pipe(onward).pipe(socket);
  });
  const url = `https://${await serve(t, proxy)}/sign/`;
  const trusting = { env: { ...env, CURL_CA_BUNDLE: pem }, input: noise(PANEL_PIXELS) };

  await ctlOutput(url, ["text", "hi", "layer=note"], trusting);
  assert.equal((await daemon.get("/layers/note")).text, "hi");
  await ctlOutput(url, ["stream", "--format", "gray"], trusting);
  assert.deepEqual(await daemon.leds("gray"), noise(PANEL_PIXELS));
  await assertFails(ctl(url, ["status"], { env }), 76, /certificate .* is not trusted/);
});

test("a wrong URL is named, and loopback goes past any proxy", async (t) => {
  const daemon = await startPanel(t);
  const asked = [];
  const other = await serve(
    t,
    createServer(({ url }, reply) => {
      asked.push(url);
      if (url.startsWith("/moved")) reply.writeHead(302, { location: daemon.url }).end();
      else if (!url.startsWith("/silent")) reply.end("<html>");
    }),
  );
  const env = { http_proxy: `http://${other}`, no_proxy: "", NO_PROXY: "" };

  await ctlOutput(daemon.url, ["watch"], { env });
  assert.deepEqual(asked, []);
  await assertFails(ctl(other, ["status"]), 76, /does not answer as ledmatrixd does/);
  await assertFails(ctl(`${other}/moved`, ["status"]), 76, /a redirection/);
  await assertFails(ctl(`${other}/silent`, ["--timeout=0.1", "status"]), 75, /within 0.1 s/);
  await assertFails(ctl(`${daemon.url}/nope`, ["status"]), 76, /check --url/);
  await assertFails(ctl(`ftp://${other}`, ["status"]), 64, /neither http nor https/);
  await daemon.stop();
  await assertFails(ctl(daemon.url, ["status"]), 69, /refused; is ledmatrixd running/);
});

test("a server's texts stay text", async (t) => {
  const name = "a\x1b[2J\x9bb\nc";
  const status = { name, canvas: { width: 1, height: 1 }, chips: [{ name, error: name }] };
  const url = await serve(
    t,
    createServer(({ method }, reply) => {
      if (method === "GET") reply.end(JSON.stringify(status));
      else reply.writeHead(400).end(JSON.stringify({ detail: name }));
    }),
  );

  for (const args of [["status"], ["set"], ["--json", "status"], ["clear"]]) {
    const { stdout, stderr } = await ctl(url, args);

    assert.match(stdout + stderr, /a\?\[2J\?+b\?c|a\\u001B\[2J\\u009Bb\\nc/);
    assert.match(stdout + stderr, /^[\n -~]+$/);
  }
  await assertFails(ctl(url, ["watch"]), 76, /does not open a websocket/);
});
