// The model against results that it was not fitted to. The fixture says where each comes from.
import { expect, test } from "vitest";
import * as library from "../../../src/index.js";
import exact from "../../fixtures/exact.json";
import { off } from "./support.js";

const envelope = ({ plus, cross }) => plus.map((value, j) => Math.hypot(value, cross[j]));

test.each(exact.ringing)("the ringing is within 9% of exact perturbation theory, case %#", ({ request, amplitude }) => {
  const answer = library.waveform(request);
  const undamped = envelope(answer).map(
    (value, j) => value * Math.exp((answer.epoch + j * answer.delta_t) / request.star.damping_time),
  );
  expect(off(undamped.reduce((sum, value) => sum + value) / undamped.length, amplitude)).toBeLessThan(0.09);
});

test.each(exact.numerical_relativity)("the orbit and its burst are those of numerical relativity, case %#", (run) => {
  const answer = library.waveform(run.request);
  expect(off(answer.passages[1].time, run.time)).toBeLessThan(0.005);
  expect(off(answer.passages[1].pericenter_longitude, run.pericenter_longitude)).toBeLessThan(0.015);
  expect(off(Math.max(...envelope(answer)), run.peak)).toBeLessThan(0.015);
});
