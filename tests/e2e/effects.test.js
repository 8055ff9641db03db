import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";

import { assertProblem, ROOT, startDaemon, startPanel, until } from "../support/index.js";

// The first and one other cell of each row of the table under a heading of the manual's page.
function documented(heading, column) {
  const section = readFileSync(join(ROOT, "docs/reference/effects.md"), "utf8")
    .split(/^## /m)
    .find((part) => part.startsWith(`${heading}\n`));

  return section
    .split("\n")
    .filter((line) => line.startsWith("| `"))
    .map((line) => line.replaceAll("`", "").split(/ *\| */))
    .map((cells) => [cells[1], cells[column]]);
}

const defaultsOf = ({ options }) =>
  Object.entries(options.properties).map(([key, schema]) => [key, schema.default]);

function valuesOf(schema) {
  if (schema.format === "color") return "a colour";
  return schema.enum?.join(", ") ?? `${schema.minimum} to ${schema.maximum}`;
}

async function untilItMoves(look) {
  const first = await look();
  await until(async () => !first.equals(await look()));
}

test("the manual has the effects, defaults and values of GET /effects", async (t) => {
  const effects = await (await startPanel(t)).get("/effects");
  const options = effects.flatMap((effect) => Object.entries(effect.options.properties));

  assert.deepEqual(
    documented("The effects", 3),
    effects.map((effect) => [
      effect.name,
      defaultsOf(effect)
        .map((pair) => pair.join(" "))
        .join(", "),
    ]),
  );
  assert.deepEqual(
    new Map(documented("Options", 2)),
    new Map(options.map(([key, schema]) => [key, valuesOf(schema)])),
  );
});

test("every effect moves the LEDs, and its layer can be fetched and sent back", async (t) => {
  const daemon = await startPanel(t);

  for (const effect of await daemon.get("/effects")) {
    await t.test(effect.name, async () => {
      await daemon.put("/layers/show?wait=true", { effect: effect.name });
      await untilItMoves(() => daemon.leds());

      await daemon.put("/layers/copy", await daemon.get("/layers/show"));
      const copy = await daemon.get("/layers/copy");
      assert.equal(copy.effect, effect.name);
      for (const [key, value] of defaultsOf(effect)) assert.equal(copy[key], value, key);
      await daemon.delete("/layers/copy");
    });
  }
});

test("a PATCH keeps the picture and the other options, and a bad one changes nothing", async (t) => {
  const daemon = await startPanel(t);
  await daemon.put("/layers/show", { effect: "life", palette: "white", speed: 10 });
  await untilItMoves(() => daemon.canvas());
  await daemon.patch("/layers/show?wait=true", { speed: 0 });
  const held = await daemon.canvas();

  await daemon.patch("/layers/show?wait=true", { z: 3 });
  assertProblem(
    await daemon.request("PATCH", "/layers/show", { effect: "lava" }),
    400,
    /effect: must be "plasma", .* or "wiring"/,
  );
  assert.deepEqual(await daemon.canvas(), held);
  assert.equal((await daemon.get("/layers/show")).palette, "white");
});

test("the demo wall moves in both areas, below anything that is sent", async (t) => {
  const daemon = await startDaemon(t);
  const band = 48 * 16;

  assert.deepEqual(
    (await daemon.get("/layers")).map(({ type, z }) => [type, z < 0]).sort(),
    ["clock", "effect", "text"].map((type) => [type, true]),
  );
  await untilItMoves(async () => (await daemon.leds("gray")).subarray(0, band));
  await untilItMoves(async () => (await daemon.leds("gray")).subarray(band));
  await daemon.put("/frame?wait=true", { fill: 7 });
  assert.deepEqual(await daemon.canvas("gray"), Buffer.alloc(48 * 24, 7));
});
