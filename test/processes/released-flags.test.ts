import { execFile } from "node:child_process";
import { readFileSync } from "node:fs";
import { promisify } from "node:util";
import { expect, test } from "vitest";

const { flags } = JSON.parse(readFileSync("test/fixtures/release-0.2/exports.json", "utf8"));
const { bin } = JSON.parse(readFileSync("package.json", "utf8"));

test.each(Object.entries(flags))("the command %s still has every flag of release 0.2", async (command, released) => {
  const { stdout } = await promisify(execFile)(process.execPath, [bin["fmode-flyby"], command, "--help"]);
  expect(stdout.match(/(?<=^ {2})--[\w-]+/gm)).toEqual(expect.arrayContaining(released));
});
