#!/usr/bin/env node
import { buildApp } from "./app.js";
import { readConfig } from "./config.js";

const USAGE = "Usage: fmode-flyby serve\nSettings come from the environment; see docs/operations.md.";

async function serve(): Promise<void> {
  const config = readConfig(process.env);
  const app = await buildApp(config);
  await app.listen({ port: config.PORT, host: config.HOST });
  for (const signal of ["SIGINT", "SIGTERM"]) process.once(signal, () => void app.close());
}

const command = process.argv.slice(2).join(" ");
if (command === "serve") {
  await serve().catch((error: Error) => {
    console.error(error.message);
    process.exit(1);
  });
} else {
  console.log(USAGE);
  process.exitCode = command === "--help" ? 0 : 2;
}
