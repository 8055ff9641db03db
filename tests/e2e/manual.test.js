// The man pages and the troubleshooting page, against what the programs say.
import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";

import { BUILD, ROOT, run } from "../support/index.js";

const read = (...path) => readFileSync(join(ROOT, ...path), "utf8");
const allOf = (text, pattern) => [...new Set(text.match(pattern))].sort();

/** The first word of each tagged paragraph in a section. */
function tagsIn(page, heading) {
  const section = page.split(/^\.SH /m).find((part) => part.startsWith(`${heading}\n`)) ?? "";

  return allOf(section.replaceAll("\\-", "-"), /(?<=^\.TP\n(\.BI? |\\fB))[\w-]+/gm);
}

for (const file of ["ledmatrixd.8", "ledmatrixctl.1"]) {
  test(`${file} has the options, commands and exit statuses of --help`, async () => {
    const help = (await run(join(BUILD, "bin", file.split(".")[0]), ["--help"])).stdout;
    const page = read("man", file);

    assert.ok(tagsIn(page, "OPTIONS").includes("--help"));
    assert.deepEqual(tagsIn(page, "OPTIONS"), allOf(help, /--[a-z-]+/g));
    assert.deepEqual(
      tagsIn(page, "COMMANDS"),
      allOf(help, /(?<=^ {2})(?!ledmatrixctl|ffmpeg)[a-z]+/gm),
    );
    assert.deepEqual(tagsIn(page, "EXIT STATUS"), allOf(help.split("Exit status:")[1], /\d+/g));
  });
}

test("the messages that troubleshooting.md quotes are the programs'", () => {
  const source = ["daemon", "ctl"]
    .flatMap((top) => readdirSync(join(ROOT, top), { recursive: true }).map((n) => join(top, n)))
    .filter((path) => /\.[ch]$/.test(path))
    .map((path) => read(path))
    .join("\n")
    .replace(/(?<!\\)"[\s\\]+"/g, "")
    .replaceAll('\\"', '"');
  const tables = read("docs/guide/troubleshooting.md").match(/^\| Message \|.*\n(\|.*\n)+/gm);
  const messages = allOf(tables.join(""), /(?<=^\| `)[^`]+/gm);

  assert.ok(messages.length > 10);
  assert.deepEqual(
    messages.filter((message) => !message.split("…").every((part) => source.includes(part))),
    [],
  );
});
