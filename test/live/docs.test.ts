import { mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { PYTHON, useProcesses } from "../support/processes.js";
import { publicFile } from "../support/public-data.js";

const { serve, succeed, folder } = useProcesses();
const PAGES = [
  "README.md",
  ...readdirSync("docs")
    .filter((file) => file.endsWith(".md"))
    .map((file) => `docs/${file}`),
];

/** These start or install something. Other tests run the first three; Docker and Java cannot be assumed. */
const NOT_RUN_HERE = /^(npm start|npm install|REDIS_URL=|docker compose|npx @openapitools)/;
/** With a curl that fails on an HTTP error. */
const SHELL = 'set -eo pipefail; curl() { command curl --fail-with-body "$@"; }\n';

let url;
beforeAll(async () => ({ url } = await serve()));

function userFolder() {
  const cwd = folder();
  writeFileSync(join(cwd, "ET-D.txt"), publicFile("noise/ET-0000A-18_ETDSensitivityCurveTxtFile.txt"));
  writeFileSync(join(cwd, "DDME2.csv"), publicFile("eos/DDME2.csv"));
  mkdirSync(join(cwd, "node_modules"));
  symlinkSync(resolve("."), join(cwd, "node_modules/fmode-flyby"));
  return cwd;
}

test.each(PAGES)("every example in %s runs, and every link leads somewhere", { timeout: 180_000 }, async (page) => {
  const text = readFileSync(page, "utf8");
  const options = { cwd: userFolder(), env: { FMODE_FLYBY_URL: url, PYTHONPATH: resolve("openapi/clients/python") } };
  let printed = "";
  for (const [, language, block] of text.matchAll(/^```(\w*)\n(.*?)^```/gms)) {
    const code = block.replaceAll(/(http:\/\/)?(localhost|127\.0\.0\.1):3000/g, url);
    const command = {
      sh: ["bash", ["-c", SHELL + code]],
      python: [PYTHON, ["-c", code]],
      js: ["node", ["--input-type=module", "-e", code]],
    }[language];
    // A text block is what the example before it prints.
    if (language === "text") expect(printed).toContain(block);
    else if (!NOT_RUN_HERE.test(code)) printed = await succeed(...command, options);
  }
  for (const [, target] of text.matchAll(/\]\((?!http)([^)#]+)/g))
    expect(readFileSync(join(page, "..", target)).length).toBeGreaterThan(0);
});

test("one command redraws the paper's six figures", { timeout: 180_000 }, async () => {
  const figures = folder();
  await succeed("npm", ["run", "figures", "--ignore-scripts", "--", figures], { env: { FMODE_FLYBY_URL: url } });
  expect(readdirSync(figures)).toHaveLength(12);
  const text = (number) => readFileSync(join(figures, `figure-${number}.svg`), "utf8");
  expect([text(2), text(5), text(6)]).toEqual(
    ["248.4", "0.018 M", "LS220, ET-D-HF"].map((part) => expect.stringContaining(part)),
  );
});
