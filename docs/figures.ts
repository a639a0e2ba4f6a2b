// Redraws figures 1 to 6 of Arredondo & Loutrel from a running service: npm run figures [-- FOLDER]
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { createClient, type Schemas } from "../openapi/clients/typescript/index.js";
import { PAPER_GRID } from "../openapi/schemas/grids.js";
import { PAPER_EXAMPLE } from "../openapi/schemas/source.js";
import { encodePng } from "../src/plots/png.js";
import { BLACK, COLOURS } from "../src/plots/figure.js";
import { drawLines, type LinePanel } from "../src/plots/lines.js";
import { SOLAR_MASS_SECONDS } from "../src/common/units.js";

const folder = process.argv[2] ?? "figures";
const url = process.env.FMODE_FLYBY_URL ?? "http://127.0.0.1:3000";
const client = createClient(url, process.env.FMODE_FLYBY_API_KEY);

const KEPLER = { ...PAPER_EXAMPLE, radiation_reaction: false, sample_rate: 131072 };
const TIME = "Time from the first pericenter (s)";

async function answer<Data>(call: Promise<{ data?: Data; error?: Schemas["Problem"] }>): Promise<Data> {
  const { data, error } = await call.catch((cause: unknown) => {
    throw new Error(`No service answers at ${url}. Run npm start, or set FMODE_FLYBY_URL.`, { cause });
  });
  if (data === undefined) throw new Error(error?.detail);
  return data;
}

const modes = (body: Schemas["WaveformRequest"]): Promise<Schemas["Modes"]> =>
  answer(client.POST("/v1/modes", { body }));
const waveform = (body: Schemas["WaveformRequest"]): Promise<Schemas["Waveform"]> =>
  answer(client.POST("/v1/waveforms", { body }));

/** The numerical model in black under the re-summed one, and a panel of their difference. */
function comparison(
  label: string,
  { epoch, delta_t }: { epoch: number; delta_t: number },
  numerical: number[],
  resummed: number[],
): LinePanel[] {
  const xAt = (j: number): number => epoch + j * delta_t;
  const difference = resummed.map((value, j) => Math.abs(value - numerical[j]));
  const lines = [
    { label: "numerical", xAt, y: numerical, colour: BLACK },
    { label: "re-summed", xAt, y: resummed, colour: COLOURS[0], dashed: true },
  ];
  return [
    { label, lines },
    { label: "|Difference|", lines: [{ xAt, y: difference, colour: COLOURS[1] }], decades: 9, short: true },
  ];
}

/** Q₋₂ is the conjugate of Q₂. */
async function modeFigure(
  title: string,
  start_time: number,
  duration: number,
  parts: ("re" | "im")[],
): Promise<string> {
  const request = { ...KEPLER, max_passages: 2, start_time, duration };
  const [numerical, resummed] = await Promise.all([modes({ ...request, model: "numerical" }), modes(request)]);
  const panels = parts.flatMap((part) => {
    const [exact, model] = [numerical, resummed].map(({ stars }) =>
      stars[0].q2[part].map((value) => (part === "im" ? -value : value)),
    );
    return comparison(`${part === "re" ? "Re" : "Im"} Q₋₂`, numerical, exact, model);
  });
  return drawLines({
    title: [`${title}, Kepler orbit, G = c = M = 1`],
    xLabel: TIME,
    xRange: [start_time, start_time + duration],
    panels,
  });
}

function polarizations(): Promise<string> {
  const body = { ...KEPLER, model: "harmonic", start_time: -0.01, duration: 0.02 } as const;
  const call = client.POST("/v1/waveforms", { params: { query: { format: "svg" } }, body, parseAs: "text" });
  return answer<string>(call);
}

async function harmonics(): Promise<string> {
  const { stars, parameters } = await modes({ ...KEPLER, model: "harmonic", duration: 0.001 });
  const { k, q2 } = stars[0].harmonics as Schemas["Harmonics"];
  const { passages } = await answer(client.POST("/v1/passages", { body: { ...KEPLER, max_passages: 2 } }));
  const resonance = (parameters.star.frequency as number) * passages[1].time;
  const zero = k.indexOf(0);
  const lines = [-1, 1].map((sign, index) => ({
    label: sign < 0 ? "k < 0, with the orbit" : "k > 0, against it",
    xAt: (j: number) => j + 1,
    y: k.slice(zero + 1).map((order) => Math.hypot(q2.re[zero + sign * order], q2.im[zero + sign * order])),
    colour: COLOURS[index],
  }));
  const title = `Harmonics of Q₂, dashed at ω/n = ${resonance.toFixed(1)}, G = c = M = 1`;
  return drawLines({
    title: [title],
    xLabel: "Harmonic |k|",
    xRange: [1, 1000],
    logX: true,
    marks: [resonance],
    panels: [{ label: "|Coefficient of exp(iknt)|", lines, decades: 10 }],
  });
}

async function nextPassage(): Promise<string> {
  const { passages } = await answer(client.POST("/v1/passages", { body: { ...KEPLER, max_passages: 2 } }));
  return modeFigure("The second passage", passages[1].time - 0.005, 0.01, ["re"]);
}

async function timingModel(): Promise<string> {
  const orbit = { ...KEPLER, radiation_reaction: true, reference: "apocenter", max_passages: 2 } as const;
  const { passages } = await answer(client.POST("/v1/passages", { body: orbit }));
  const request = { ...orbit, start_time: passages[1].time - 0.004, duration: 0.008 };
  const [numerical, fitted] = await Promise.all([
    waveform({ ...request, model: "numerical" }),
    waveform({ ...request, timing: "fit" }),
  ]);
  const marks = [passages[1].time, fitted.passages[1].time];
  const { star, companion } = fitted.parameters;
  const error =
    Math.abs(marks[1] - marks[0]) / (((star.mass as number) + (companion.mass as number)) * SOLAR_MASS_SECONDS);
  return drawLines({
    title: [`The second passage with radiation reaction, at 1 Mpc: the fit times it to ${error.toPrecision(2)} M`],
    xLabel: TIME,
    xRange: [request.start_time, request.start_time + request.duration],
    marks,
    panels: comparison("Strain h₊", numerical, numerical.plus, fitted.plus),
  });
}

async function mismatches(): Promise<string> {
  let job = await answer(client.POST("/v1/mismatch-grids", { body: PAPER_GRID }));
  const path = { id: job.id };
  while (job.status === "queued" || job.status === "running") {
    job = await answer(client.GET("/v1/mismatch-grids/{id}", { params: { path, query: { wait: 30 } } }));
  }
  return answer(
    client.GET("/v1/mismatch-grids/{id}/result", { params: { path, query: { format: "svg" } }, parseAs: "text" }),
  );
}

const FIGURES = [
  polarizations,
  harmonics,
  () => modeFigure("The first passage", -0.004, 0.012, ["re", "im"]),
  nextPassage,
  timingModel,
  mismatches,
];

mkdirSync(folder, { recursive: true });
for (const [index, draw] of FIGURES.entries()) {
  const [svg, name] = [await draw(), join(folder, `figure-${index + 1}`)];
  writeFileSync(`${name}.svg`, svg);
  writeFileSync(`${name}.png`, await encodePng(svg));
  console.log(`${name}.svg, .png`);
}
