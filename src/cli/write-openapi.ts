// `npm run openapi` runs this, which writes the document that the service serves at /openapi.json.
import { writeFileSync } from "node:fs";
import { buildApp } from "../../routes/app.js";
import { readConfig } from "../service/config.js";

const app = await buildApp(readConfig({ LOG_LEVEL: "silent" }));
await app.ready();
writeFileSync("openapi/openapi.json", `${JSON.stringify(app.swagger(), null, 2)}\n`);
await app.close();
