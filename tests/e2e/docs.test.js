import assert from "node:assert/strict";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { test } from "node:test";

import { ROOT } from "../support/index.js";

const read = (path) => readFileSync(join(ROOT, path), "utf8");
const withoutCodeBlocks = (text) => text.replace(/^ *```.*?^ *```/gms, "");

function pagesUnder(folder) {
  return readdirSync(join(ROOT, folder), { withFileTypes: true }).flatMap((entry) => {
    const path = join(folder, entry.name);

    if (entry.isDirectory()) return pagesUnder(path);
    return path.endsWith(".md") ? [path] : [];
  });
}

// As GitHub makes them: a heading that comes again gets -1, -2 and so on.
function anchorsOf(text) {
  const seen = new Map();

  return [...withoutCodeBlocks(text).matchAll(/^#+ (.*)$/gm)].map(([, heading]) => {
    const slug = heading
      .toLowerCase()
      .replace(/[^\p{L}\p{N}_ -]/gu, "")
      .replaceAll(" ", "-");
    const repeats = seen.get(slug) ?? 0;

    seen.set(slug, repeats + 1);
    return repeats ? `${slug}-${repeats}` : slug;
  });
}

function relativeLinksOf(text) {
  const prose = withoutCodeBlocks(text).replace(/`[^`]*`/g, "");
  const links = prose.matchAll(/(?:\]\(|^\[[^\]]+\]: +|\b(?:src|href)=")([^\s)"]+)/gm);

  return [...links].map(([, link]) => link).filter((link) => !/^[a-z]+:/.test(link));
}

function resolves(page, link) {
  const [file, anchor] = link.split("#");
  const target = file ? join(dirname(page), file) : page;

  return existsSync(join(ROOT, target)) && (!anchor || anchorsOf(read(target)).includes(anchor));
}

// The rows of the table under "## Settings".
function settingsTableOf(text) {
  const section = text.split(/^## /m).find((part) => part.startsWith("Settings\n"));

  assert.ok(section, "there is no section called Settings");
  return section
    .split("\n")
    .filter((line) => line.startsWith("| `"))
    .map((line) => line.replaceAll("`", "").split(/ *\| */))
    .map(([, name, byDefault, values]) => ({ name, byDefault, values }));
}

test("every relative link and anchor in the manual resolves", () => {
  const links = ["README.md", ...pagesUnder("docs")].flatMap((page) =>
    relativeLinksOf(read(page)).map((link) => [page, link]),
  );

  assert.ok(links.some(([, link]) => link.includes("#")));
  assert.deepEqual(
    links.filter(([page, link]) => !resolves(page, link)),
    [],
  );
});

test("each chip's page has the settings, defaults and choices of the schema", async (t) => {
  const rules = JSON.parse(read("config/config.schema.json")).$defs.by_model.allOf;
  const models = readdirSync(join(ROOT, "docs/reference/chips"))
    .filter((name) => name !== "README.md")
    .map((name) => name.replace(/\.md$/, ""));

  assert.ok(rules.length > 0);
  for (const rule of rules) {
    const { pattern } = rule.if.properties.model;
    const model = models.find((name) => new RegExp(pattern).test(name));

    assert.ok(model, `no page in docs/reference/chips matches ${pattern}`);
    await t.test(model, () => {
      const settings = rule.then.properties.settings.properties;
      const rows = settingsTableOf(read(`docs/reference/chips/${model}.md`));

      assert.deepEqual(rows.map((row) => row.name).sort(), Object.keys(settings).sort());
      for (const { name, byDefault, values } of rows) {
        const setting = settings[name];
        const choices = (setting.anyOf?.[0] ?? setting).enum;

        if ("default" in setting) assert.equal(byDefault, String(setting.default), name);
        if (choices) assert.equal(values.split(";")[0], choices.join(", "), name);
      }
    });
  }
});
