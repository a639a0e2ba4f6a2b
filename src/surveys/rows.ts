// A survey's points as the rows of a job: how each is computed, and how the job's table becomes the survey's.
// A row's numbers are the varied fields and then NUMBER_COLUMNS, and its label is "end_reason|warnings|skipped".
import { snrCalculator } from "../analysis/snr.js";
import type { Row } from "../chunks/chunk.js";
import { messagesOf, type ResultTable } from "../chunks/table.js";
import { InputError } from "../common/input-error.js";
import type { Limits } from "../common/limits.js";
import type { Warning } from "../common/warning.js";
import { strideOf } from "./points.js";
import { curvesOf, pointRequest, type Survey } from "./survey.js";
import { NUMBER_COLUMNS, type SurveyTable } from "./table.js";

/** A code can be both a warning and a refusal, so the messages of skipped points have this before their code. */
const SKIPPED = "skipped:";

export const rowWidth = ({ fields }: Survey): number => fields.length + NUMBER_COLUMNS.length;

/** Returns a function that computes one point. It reuses what a point shares with the one before it. */
export function pointCalculator(survey: Survey, limits: Limits): (item: number, values: readonly number[]) => Row {
  const snrOf = snrCalculator(curvesOf(survey), limits);
  return (item, values) => {
    try {
      const { network_snr, threshold_distance, ringing, passages, end_reason, warnings } = snrOf(
        pointRequest(survey, values),
      );
      const ofRinging = [ringing?.network_snr ?? NaN, ringing?.threshold_distance ?? NaN];
      const messages: Record<string, string> = {};
      for (const { code, message } of warnings) messages[code] ??= message;
      const label = `${end_reason}|${Object.keys(messages).join(" ")}|`;
      return {
        item,
        numbers: [...values, network_snr, threshold_distance, ...ofRinging, passages.length],
        label,
        messages,
      };
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      return { item, numbers: values, label: `||${error.code}`, messages: { [SKIPPED + error.code]: error.message } };
    }
  };
}

/** The survey's table is a view of the job's, and copies no column. */
export function surveyTable(
  { fields, axes }: Survey,
  { columns, labels, labelIndex: indices }: ResultTable,
): SurveyTable {
  const lengths = axes.map(({ length }) => length);
  const parts = labels.map((label) => label.split("|"));
  return {
    rowCount: indices.length,
    axes: axes.map(({ length, scale }, axis) => {
      const stride = strideOf(lengths, axis);
      const column = columns[axis];
      const values =
        stride === 1 ? column.subarray(0, length) : new Float64Array(length).map((_, j) => column[j * stride]);
      return { field: fields[axis], scale, values };
    }),
    numbers: Object.fromEntries([...fields, ...NUMBER_COLUMNS].map((name, index) => [name, columns[index]])),
    texts: {
      end_reason: { indices, labels: parts.map(([reason]) => reason || null) },
      warnings: { indices, labels: parts.map(([reason, codes]) => (reason ? codes : null)) },
      skipped: { indices, labels: parts.map(([, , code]) => code || null) },
    },
  };
}

/** Explains each code once. A message may quote its point's own numbers, so it also says which point that is. */
export function explainCodes(table: ResultTable): Warning[] {
  const { labels, labelIndex } = table;
  const rowsByLabel = new Uint32Array(labels.length);
  for (let row = 0; row < labelIndex.length; row++) rowsByLabel[labelIndex[row]]++;
  const explained: Record<string, string[]> = {};
  for (const [key, text] of Object.entries(messagesOf(table))) {
    const code = key.replace(SKIPPED, "");
    const [part, fate] = key === code ? [1, "have this warning"] : [2, "were skipped"];
    const hasCode = (label: string): boolean => label.split("|")[part]?.split(" ").includes(code);
    const count = rowsByLabel.reduce((sum, rows, index) => sum + (hasCode(labels[index]) ? rows : 0), 0);
    const [firstRow] = table.messages[key];
    (explained[code] ??= []).push(`${count} of ${labelIndex.length} points ${fate}. In row ${firstRow}: ${text}`);
  }
  // The error that skipped a point is only a warning about the survey as a whole.
  return Object.entries(explained).map(([code, texts]) => ({
    code: code as Warning["code"],
    message: texts.join(" "),
  }));
}
