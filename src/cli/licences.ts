// The licences of the packages that the bundle and the wheel pass on.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";

const LICENCE_FILE = /^(licen[cs]e|copying|notice)/i;
const PREFACE = `fmode-flyby's bundle includes the packages below. Each is under its own licence.
Two of them carry other projects and do not say so in their licence files:
- @fastify/swagger-ui has Swagger UI, by SmartBear Software, under Apache-2.0: https://github.com/swagger-api/swagger-ui
- @electric-sql/pglite has PostgreSQL, under the PostgreSQL License: https://www.postgresql.org/about/licence/`;

/** The folder of the package that a file belongs to, in a list that is empty for a file of our own. */
export const packageFolderOf = (file: string): string[] =>
  /^.*node_modules[\\/](@[^\\/]+[\\/])?[^\\/]+/.exec(file)?.slice(0, 1) ?? [];

/** A package's licence files, or else the section on the licence in its README. */
function textsIn(folder: string): string[] {
  const files = readdirSync(folder, { withFileTypes: true }).filter((entry) => entry.isFile());
  const read = (pattern: RegExp): string[] =>
    files.filter(({ name }) => pattern.test(name)).map(({ name }) => readFileSync(join(folder, name), "utf8"));
  const texts = read(LICENCE_FILE);
  return texts.length > 0 ? texts : read(/^readme/i).flatMap((readme) => /^#+ licen[cs]e[^]*/im.exec(readme) ?? []);
}

function entryFor(folder: string): string {
  const { name, version, license, author, repository } = JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
  const facts = [
    license && `Licence: ${license}${/^[\w.-]+$/.test(license) ? `, https://spdx.org/licenses/${license}.html` : ""}`,
    author && `Author: ${author.name ?? author}`,
    repository && `Source: ${repository.url ?? repository}`,
  ];
  return [`${name} ${version}`, ...facts.filter(Boolean), "", ...textsIn(folder)].join("\n").trim();
}

/** One text with an entry for each of these packages: its version, where its source is, and its licence. */
export function licenceTexts(folders: readonly string[]): string {
  const entries = [...new Set([...new Set(folders)].map(entryFor))].sort();
  return `${[PREFACE, ...entries].join(`\n\n${"-".repeat(80)}\n`)}\n`;
}
