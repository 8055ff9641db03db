import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";

import {
  assertProblem,
  eventually,
  request,
  ROOT,
  run,
  startDaemon,
  startPanel,
  unpacked,
} from "../support/index.js";
import { startFedPanel } from "./tiles.js";

const BUS = '{bus="/dev/i2c-1"}';
const CHIP = '{chip="panel",model="ET61128",bus="/dev/i2c-1"}';

/** The samples by name and labels, without the prefix. */
async function scrape(daemon) {
  const { text } = await request(`${daemon.url}/metrics`);
  const lines = [...text.matchAll(/^ledmatrixd_(.*) (\S+)$/gm)];
  const samples = Object.fromEntries(lines.map(([, series, value]) => [series, Number(value)]));

  assert.equal(Object.keys(samples).length, lines.length, "a series is there twice");
  return samples;
}

async function assertPromtoolAgrees(daemon) {
  const { text, type } = await request(`${daemon.url}/metrics`);
  const { status, stdout, stderr } = await run(unpacked("promtool"), ["check", "metrics"], {
    input: text,
  });

  assert.equal(type, "text/plain; version=0.0.4; charset=utf-8");
  assert.deepEqual([status, stdout + stderr], [0, ""]);
}

function assertSamples(samples, expected) {
  for (const [series, value] of Object.entries(expected)) {
    assert.ok(Math.abs(samples[series] - value) < 1e-9, `${series}: ${samples[series]}, ${value}`);
  }
}

test("promtool accepts the demo wall's metrics, and the manual names each", async (t) => {
  const daemon = await startDaemon(t);
  const manual = readFileSync(join(ROOT, "docs/reference/monitoring.md"), "utf8");

  await daemon.patch("/settings", { power_limit_ma: 500 });
  await assertPromtoolAgrees(daemon);

  const series = Object.keys(await scrape(daemon));
  assert.equal(series.filter((name) => name.startsWith("chip_up{")).length, 23);
  for (const name of series) assert.ok(manual.includes(`\`${name.split("{")[0]}\``), name);
});

test("the figures are those of /status, in base units", async (t) => {
  const daemon = await startPanel(t);

  assert.equal((await scrape(daemon)).current_limit_amperes, undefined);
  assert.equal((await scrape(daemon)).mqtt_connected, undefined);
  await daemon.patch("/settings", { brightness: 40, power_limit_ma: 1500 });
  await daemon.put("/frame?wait=true", { fill: 255 });
  await eventually(async () => {
    const { version, frames, buses, chips, power_ma } = await daemon.get("/status");

    assert.ok(power_ma > 0);
    assertSamples(await scrape(daemon), {
      [`build_info{version="${version}"}`]: 1,
      on: 1,
      layers: 1,
      canvas_width_pixels: 16,
      brightness_ratio: 0.4,
      current_limit_amperes: 1.5,
      current_amperes: power_ma / 1000,
      frames_received_total: frames.received,
      frames_shown_total: frames.shown,
      [`bus_up${BUS}`]: 1,
      [`bus_clock_hertz${BUS}`]: 400000,
      [`bus_clocks_total${BUS}`]: buses[0].clocks,
      [`bus_busy_seconds_total${BUS}`]: buses[0].busy_seconds,
      [`chip_up${CHIP}`]: 1,
      [`chip_frames_total${CHIP}`]: chips[0].frames,
    });
  });

  await daemon.patch("/simulator/chips/panel", { unplugged: true });
  await daemon.put("/frame?wait=true", { fill: 9 });
  const samples = await scrape(daemon);
  assert.equal(samples[`chip_up${CHIP}`], 0);
  assert.ok(samples[`chip_errors_total${CHIP}`] > 0);
});

test("a busy bus's measured rate is in /status and the metrics", async (t) => {
  const daemon = await startPanel(t);

  await daemon.put("/layers/all", { effect: "plasma" });
  await eventually(async () => {
    const { hz } = (await daemon.get("/status")).buses[0].measured;

    assert.ok(hz > 0);
    assert.equal((await scrape(daemon))[`bus_measured_clock_hertz${BUS}`], hz);
  });
});

test("an input's counters are there, with each reason for a drop", async (t) => {
  const daemon = await startFedPanel(t);
  const labels = `protocol="opc",listen="${(await daemon.get("/status")).inputs[0].listen}"`;

  assertSamples(await scrape(daemon), {
    [`input_packets_total{${labels}}`]: 2,
    [`input_frames_total{${labels}}`]: 1,
    [`input_senders{${labels}}`]: 1,
    [`input_packets_dropped_total{${labels},reason="short"}`]: 1,
  });
  await assertPromtoolAgrees(daemon);
});

test("users' text stays inside its label", async (t) => {
  const daemon = await startPanel(t, { name: 'Café "A"} 2\n\\n' });

  assert.equal((await scrape(daemon))['sign_info{name="Café \\"A\\"} 2\\n\\\\n"}'], 1);
  await assertPromtoolAgrees(daemon);
});

test("metrics need a token where the API does, and the view token will do", async (t) => {
  const daemon = await startPanel(t, { auth: "token" });
  const token = readFileSync(join(daemon.stateDir, "token-view"), "utf8").trim();
  const headers = { authorization: `Bearer ${token}` };

  for (const url of [`${daemon.url}/metrics`, `${daemon.api}/metrics`]) {
    assertProblem(await request(url), 401, /token/);
    assert.match((await request(url, { headers })).text, /^ledmatrixd_on 1$/m);
    assertProblem(await request(url, { method: "POST", headers }), 405, /GET/);
  }
});
