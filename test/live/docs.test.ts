import { existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { delimiter, dirname, join, resolve } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { PYTHON, useProcesses } from "../support/processes.js";
import { PUBLIC_DATA, publicFile } from "../support/public-data.js";

const { serve, succeed, folder } = useProcesses();
const PAGES = [
  "README.md",
  ...readdirSync("docs")
    .filter((file) => file.endsWith(".md"))
    .map((file) => `docs/${file}`),
];

/** A shell block with one of these installs, starts or tests the project, or generates a client. Other tests do that. */
const NOT_RUN_HERE =
  /^(\w+=\S+ )*(npx )?(npm|git|pip|docker|vitest|\.ci\/run|fmode-flyby (serve|worker)|openapi-generator-cli|openapi-python-client)\b/m;
/** Excerpts and data, which are no programs. */
const SHOWN_ONLY = ["ts", "json", "bibtex"];
const COMMAND = `"${process.execPath}" "${resolve("dist/src/cli/main.js")}"`;
/** With a curl that fails on an HTTP error, and this checkout's command. */
const SHELL = `set -eo pipefail; curl() { command curl --fail-with-body "$@"; }; fmode-flyby() { ${COMMAND} "$@"; }\n`;

/** The public tables, by the names that the examples give them. */
const TABLES = {
  "ET-D.txt": "noise/ET-0000A-18_ETDSensitivityCurveTxtFile.txt",
  "DDME2.csv": "eos/DDME2.csv",
};
const WHERE_TO_GET_THEM = "Set PUBLIC_DATA_DIR; docs/development.md says where to get the public tables.";

let url;
beforeAll(async () => ({ url } = await serve()));

function userFolder(tables) {
  const cwd = folder();
  for (const name of tables) writeFileSync(join(cwd, name), publicFile(TABLES[name]));
  mkdirSync(join(cwd, "node_modules"));
  symlinkSync(resolve("."), join(cwd, "node_modules/fmode-flyby"));
  return cwd;
}

test.for(PAGES)("every example in %s runs", { timeout: 600_000 }, async (page, { skip }) => {
  const blocks = [...readFileSync(page, "utf8").matchAll(/^```(\w*)\n(.*?)^```/gms)];
  const tables = Object.keys(TABLES).filter((name) => blocks.some(([block]) => block.includes(name)));
  if (tables.length > 0 && !PUBLIC_DATA) {
    const why = `Skipped the examples of ${page}, which read ${tables.join(" and ")}. ${WHERE_TO_GET_THEM}`;
    console.warn(why);
    skip(why);
  }
  const env = {
    FMODE_FLYBY_URL: url,
    FMODE_FLYBY_COMMAND: COMMAND,
    PYTHONPATH: resolve("openapi/clients/python"),
    PATH: [dirname(PYTHON), process.env.PATH].join(delimiter),
  };
  const options = { cwd: userFolder(tables), env };
  let printed = "";
  for (const [, language, block] of blocks) {
    if (SHOWN_ONLY.includes(language) || (language === "sh" && NOT_RUN_HERE.test(block))) continue;
    // A text block is what the example before it prints.
    if (language === "text") {
      expect(printed).toContain(block);
      continue;
    }
    const code = block.replaceAll(/(http:\/\/)?(localhost|127\.0\.0\.1):3000/g, url);
    const command = {
      sh: ["bash", ["-c", SHELL + code]],
      python: [PYTHON, ["-c", code]],
      js: ["node", ["--input-type=module", "-e", code]],
    }[language];
    expect(command, `Mark this block as sh, python, js, text or one of ${SHOWN_ONLY}:\n${block}`).toBeDefined();
    printed = await succeed(...command, options);
  }
});

/** As GitHub makes them from the headings. */
const anchors = (page) =>
  [...readFileSync(page, "utf8").matchAll(/^#+ (.*)/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replaceAll(/[^\p{L}\p{N} _-]/gu, "")
      .replaceAll(" ", "-"),
  );

test.each(PAGES)("every link in %s leads somewhere", (page) => {
  const links = [...readFileSync(page, "utf8").matchAll(/\]\((?!http)([^)#]*)(?:#([^)]+))?\)/g)];
  const broken = links.filter(([, path, anchor]) => {
    const target = path ? join(page, "..", path) : page;
    return !existsSync(target) || (anchor && !anchors(target).includes(anchor));
  });
  expect(broken.map(([link]) => link)).toEqual([]);
});
