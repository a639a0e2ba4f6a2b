import { readFileSync } from "node:fs";

/** A request that release 0.1 answered wrongly. */
export const fault = (name) => JSON.parse(readFileSync(`test/fixtures/${name}.json`, "utf8"));

export const codes = ({ warnings }) => warnings.map(({ code }) => code);
export const messageOf = ({ warnings }, code) => warnings.find((warning) => warning.code === code)?.message;
