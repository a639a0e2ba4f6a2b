// CompOSE's tables of cold matter. eos.nb holds a first and a last index, and then a baryon density n in fm⁻³ for each.
// eos.thermo starts with the masses of the neutron and the proton in MeV. Each row has the indices of temperature,
// density and charge fraction, and then Q1 to Q7, of which p = Q1 n and ε = (1 + Q7) n m_n, in MeV/fm³.
import type { MatterRow } from "../../star/matter-rows.js";
import { MAX_ROWS } from "../../common/limits.js";
import { contentOf, split, toNumber } from "./cells.js";
import { badTable } from "./text-file.js";

const NUCLEON_MASS = /(?:93\d(?:\.\d*)?|9\.3\d*[ed]\+?0*2|0?\.93\d*[ed]\+?0*3)/.source;
const MASSES = new RegExp(`^\\s*${NUCLEON_MASS}\\s+${NUCLEON_MASS}(?:\\s+-?\\d+)?\\s*$`, "i");
const THERMO_ROW = /^\s*(?:\d+\s+){3}(?:\S+\s+){6}\S/;
const SEND_BOTH =
  "Send a cold table's eos.nb and eos.thermo as one body (cat eos.nb eos.thermo), or a table of pressure and energy density.";

const numbersOf = (line: string): number[] => split(contentOf(line), " ").map((cell) => toNumber(cell) ?? NaN);

/** The densities by index, if these lines are an eos.nb. */
function densitiesIn(lines: readonly string[]): ((index: number) => number | undefined) | undefined {
  const filled = lines.filter((line) => contentOf(line) !== "");
  const [first, last] = filled.slice(0, 2).map(Number);
  if (!(filled.length > 3 && Number.isInteger(first) && filled.length === last - first + 3)) return undefined;
  return (index) => (index >= first && index <= last ? toNumber(filled[index - first + 2].trim()) : undefined);
}

/** The rows in MeV/fm³, or undefined if the file is not CompOSE's. The two files may come in either order. */
export function readCompose(lines: readonly string[]): MatterRow[] | undefined {
  const top = lines.findIndex((line, place) => MASSES.test(line) && THERMO_ROW.test(lines[place + 1] ?? ""));
  if (top < 0) {
    if (densitiesIn(lines)) throw badTable(`This is CompOSE's eos.nb, which holds only densities. ${SEND_BOTH}`);
    return undefined;
  }
  const bottom = lines.findLastIndex((line) => THERMO_ROW.test(line));
  if (bottom - top > MAX_ROWS) throw badTable(`This eos.thermo of CompOSE has over ${MAX_ROWS} rows. ${SEND_BOTH}`);
  const densityAt = densitiesIn([...lines.slice(0, top), ...lines.slice(bottom + 1)]);
  if (!densityAt) throw badTable(`This is CompOSE's eos.thermo, which needs the whole of its eos.nb. ${SEND_BOTH}`);
  const [neutronMass] = numbersOf(lines[top]);
  const [firstTemperature, , firstCharge] = numbersOf(lines[top + 1]);
  const rows: MatterRow[] = [];
  for (let line = top + 2; line <= bottom + 1; line++) {
    const numbers = numbersOf(lines[line - 1]);
    if (numbers.length === 0) continue;
    const [temperature, index, charge, q1] = numbers;
    const [n = NaN, q7] = [densityAt(index), numbers[9]];
    if (!Number.isFinite(n + q1 + q7))
      throw badTable(`Line ${line} is no row of CompOSE's eos.thermo with a density in eos.nb. Mend it.`);
    if (temperature !== firstTemperature || charge !== firstCharge) {
      throw badTable(`Line ${line}: this CompOSE table has several temperatures or charge fractions. ${SEND_BOTH}`);
    }
    rows.push({ line, pressure: q1 * n, density: (1 + q7) * n * neutronMass });
  }
  return rows;
}
