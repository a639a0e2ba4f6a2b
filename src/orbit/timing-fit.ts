import type { Passage } from "./elements.js";

/** The next passage by the paper's first-order recursions and fitted period. The pericenter does not move. */
export function fittedPassage({ time, p, e }: Passage, eta: number): Passage {
  const epsilon = (1 - e) * (1 + e);
  const reaction = eta * p ** -2.5;
  const a0 = 14.1774066465967 - 0.236903393660227 * (4 * eta) ** 0.962439591179757 * (p / 10) ** -2.415912280582671;
  const a = a0 - 16.823395797589278 * epsilon;
  const b = (170 * Math.PI) / 3 - 139.3766232947201 * epsilon - 1.088578314814299 * epsilon ** 2;
  return {
    time: time + 2 * Math.PI * ((p * (1 + reaction * a)) / (epsilon + reaction * b)) ** 1.5,
    p: p * (1 - ((128 * Math.PI) / 5) * reaction * (1 + (7 / 8) * e * e)),
    e: e * (1 - ((608 * Math.PI) / 15) * reaction * (1 + (121 / 304) * e * e)),
    longitude: 0,
  };
}
