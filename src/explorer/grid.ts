import type { GridJob } from "./answers.js";
import { call, download, json } from "./api.js";
import { attempt } from "./errors.js";
import { fillMenus } from "./menus.js";
import { byId, control, onButtons, values } from "./page.js";
import { plotQuery, show, toImage } from "./pictures.js";
import { copyRequest, type Call } from "./snippets.js";
import { bodies } from "./source.js";

const GRID: Call = {
  path: "v1/mismatch-grids",
  curlOptions: "",
  python: (fields) => `result = client.submit_grid(${fields}).wait()`,
};
const POLL_SECONDS = 0.5;

let jobPath = "";
let quantity = "mismatch";

function gridRequest(): object {
  const { star, companion } = bodies();
  const axis = (name: string): object => values(["start", "stop", "count"], `${name}.`);
  return {
    stars: [star],
    companion,
    eccentricity: axis("eccentricity"),
    semi_latus_rectum: axis("semi_latus_rectum"),
    noise_curves: [{ name: control("noise_curves").value }],
    ...values(["against", "inclination"]),
  };
}

function showProgress({ status, progress, error }: GridJob): void {
  Object.assign(byId("progress"), { hidden: false, max: progress.total, value: progress.done });
  byId("grid-status").textContent = `${status}: ${progress.done} of ${progress.total} cells. ${error ?? ""}`;
}

async function showResult(): Promise<void> {
  const response = await call(`${jobPath}/result?quantity=${quantity}&${plotQuery()}`);
  show("heat-maps", await toImage(response, "A heat map against eccentricity and semi-latus rectum"));
  for (const button of byId("quantities").querySelectorAll("button")) {
    button.ariaPressed = String(button.dataset.quantity === quantity);
  }
  byId("grid-result").hidden = false;
}

async function run(): Promise<void> {
  await fillMenus();
  let job = await json<GridJob>(GRID.path, gridRequest());
  jobPath = `${GRID.path}/${job.id}`;
  byId("grid-result").hidden = true;
  byId("cancel").hidden = false;
  for (showProgress(job); job.status === "queued" || job.status === "running"; showProgress(job)) {
    job = await json<GridJob>(`${jobPath}?wait=${POLL_SECONDS}`);
  }
  if (job.status === "completed") await showResult();
}

export async function runGrid(): Promise<void> {
  const start = byId<HTMLButtonElement>("start");
  start.disabled = true;
  await attempt("grid", run);
  start.disabled = false;
  byId("cancel").hidden = true;
}

export function wireGridButtons(): void {
  byId("cancel").addEventListener("click", () => attempt("grid", () => call(jobPath, undefined, { method: "DELETE" })));
  onButtons("quantities", "quantity", (choice) => {
    quantity = choice;
    return attempt("grid", showResult);
  });
  onButtons("grid-downloads", "format", (format) =>
    attempt("grid", async () => {
      const query = `format=${format}${format === "svg" || format === "png" ? `&quantity=${quantity}` : ""}`;
      await download("mismatch", format, await call(`${jobPath}/result?${query}`));
    }),
  );
  onButtons("grid-code", "language", (language) => copyRequest("grid-snippet", language, GRID, gridRequest()));
}
