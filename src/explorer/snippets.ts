import { apiKey } from "./api.js";
import { byId } from "./page.js";

/** How one kind of request is written in each language. */
export interface Call {
  readonly path: string;
  readonly curlOptions?: string;
  readonly python: (fields: string) => string;
}

/** The request as a curl command. It takes the API key from the variable that Python's client reads. */
function curl({ path, curlOptions = "" }: Call, request: object): string {
  const key = apiKey() ? ' -H "Authorization: Bearer $FMODE_FLYBY_API_KEY"' : "";
  const body = JSON.stringify(request).replaceAll("'", "'\\''");
  return `curl -sS --fail-with-body '${new URL(path, location.href)}'${curlOptions}${key} \\\n  -H 'Content-Type: application/json' \\\n  -d '${body}'`;
}

function python(call: Call, request: object): string {
  const fields = Object.entries(request).flatMap(([name, field]) =>
    field === undefined ? [] : `    ${name}=${JSON.stringify(field)},\n`,
  );
  return `from fmode_flyby import Client\n\nclient = Client("${new URL(".", location.href)}")\n${call.python(`\n${fields.join("")}`)}`;
}

/** Copies a request as code. It shows the code too, since a page that is not on localhost or HTTPS has no clipboard. */
export function copyRequest(blockId: string, language: string, call: Call, request: object): void {
  const block = byId(blockId);
  block.textContent = (language === "curl" ? curl : python)(call, request);
  block.hidden = false;
  getSelection()?.selectAllChildren(block);
  navigator.clipboard?.writeText(block.textContent).catch(() => undefined);
}
