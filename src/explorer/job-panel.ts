// A part of the page that submits a job, follows its progress and shows its result as a map.
import type { Job } from "./answers.js";
import { call, download, json, warningsOf } from "./api.js";
import { attempt } from "./errors.js";
import { fillMenus } from "./menus.js";
import { byId, element, onButtons } from "./page.js";
import { plotQuery, show, toImage } from "./pictures.js";
import { copyRequest, type Call } from "./snippets.js";

export interface JobKind extends Call {
  /** The id of the panel's form. The ids of its other elements start with it, and so does a download's name. */
  readonly id: string;
  /** What the job's progress counts. */
  readonly items: string;
  /** The option of the result's query that chooses what is drawn. The buttons' `data-choice` holds its values. */
  readonly plotOption: string;
  /** The map's text for those who cannot see it. */
  readonly description: string;
  request(): object;
}

const POLL_SECONDS = 0.5;

export class JobPanel {
  /** The path of the job that was last submitted. */
  private jobPath = "";

  constructor(private readonly kind: JobKind) {}

  /** Makes the panel's form and buttons work. */
  wire(): void {
    const { id, request } = this.kind;
    byId(id).addEventListener("submit", async (event) => {
      event.preventDefault();
      this.part("start").toggleAttribute("disabled", true);
      await attempt(id, () => this.run());
      this.part("start").toggleAttribute("disabled", false);
      this.part("cancel").hidden = true;
    });
    this.part("cancel").addEventListener("click", () =>
      attempt(id, () => call(this.jobPath, undefined, { method: "DELETE" })),
    );
    onButtons(`${id}-choices`, "choice", (choice) => {
      for (const button of this.part("choices").querySelectorAll("button")) {
        button.ariaPressed = String(button.dataset.choice === choice);
      }
      return attempt(id, () => this.showResult());
    });
    onButtons(`${id}-downloads`, "format", (format) =>
      attempt(id, async () => {
        const query = `format=${format}${format === "svg" || format === "png" ? `&${this.choiceQuery()}` : ""}`;
        await download(id, format, await call(`${this.jobPath}/result?${query}`));
      }),
    );
    onButtons(`${id}-code`, "language", (language) => copyRequest(`${id}-snippet`, language, this.kind, request()));
  }

  private part(name: string): HTMLElement {
    return byId(`${this.kind.id}-${name}`);
  }

  private choiceQuery(): string {
    const pressed = this.part("choices").querySelector<HTMLElement>('[aria-pressed="true"]');
    return `${this.kind.plotOption}=${pressed?.dataset.choice}`;
  }

  private async run(): Promise<void> {
    await fillMenus();
    let job = await json<Job>(this.kind.path, this.kind.request());
    this.jobPath = `${this.kind.path}/${job.id}`;
    this.part("result").hidden = true;
    this.part("cancel").hidden = false;
    for (this.showProgress(job); job.status === "queued" || job.status === "running"; this.showProgress(job)) {
      job = await json<Job>(`${this.jobPath}?wait=${POLL_SECONDS}`);
    }
    if (job.status === "completed") await this.showResult();
  }

  private showProgress({ status, progress: { done, total }, error }: Job): void {
    Object.assign(this.part("progress"), { hidden: false, max: total, value: done });
    this.part("status").textContent = `${status}: ${done} of ${total} ${this.kind.items}. ${error ?? ""}`;
  }

  private async showResult(): Promise<void> {
    const response = await call(`${this.jobPath}/result?${this.choiceQuery()}&${plotQuery()}`);
    const warnings = element("ul", "warnings", ...warningsOf(response).map((text) => element("li", "", text)));
    show(`${this.kind.id}-map`, await toImage(response, this.kind.description), warnings);
    this.part("result").hidden = false;
  }
}
