// The timing model of Arredondo & Loutrel (arXiv:2101.10963, Eqs. 60–66), with ε = 1 − e² and x = η p^{−5/2}:
//   p′ = p [1 − (128π/5) x (1 + 7e²/8)],   e′ = e [1 − (608π/15) x (1 + 121e²/304)],
//   t′ = t + 2π [p (1 + xA)/(ε + xB)]^{3/2}, where A and B are their fits.
// Their Eq. 62 has p + xA in the numerator, but their constraints (Eqs. B11–B13) need the form above.
import type { PericenterElements } from "./elements.js";

/** The passage after this one. */
export function fittedPassage({ time, p, e }: PericenterElements, eta: number): PericenterElements {
  const epsilon = (1 - e) * (1 + e);
  const x = eta * p ** -2.5;
  const a0 = 14.1774066465967 - 0.236903393660227 * (4 * eta) ** 0.962439591179757 * (p / 10) ** -2.415912280582671;
  const a = a0 - 16.823395797589278 * epsilon;
  const b = (170 * Math.PI) / 3 - 139.3766232947201 * epsilon - 1.088578314814299 * epsilon ** 2;
  return {
    time: time + 2 * Math.PI * ((p * (1 + x * a)) / (epsilon + x * b)) ** 1.5,
    p: p * (1 - ((128 * Math.PI) / 5) * x * (1 + (7 / 8) * e * e)),
    e: e * (1 - ((608 * Math.PI) / 15) * x * (1 + (121 / 304) * e * e)),
    longitude: 0,
  };
}
