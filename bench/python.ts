import { runBaseline } from "./measure.js";

/** The JSON that a script of bench/baseline prints. If it cannot run, this says that `row` needs a Python package. */
export function tryBaseline<Figures>(
  row: string,
  needs: string,
  script: string,
  task: object = {},
): Figures | undefined {
  try {
    return runBaseline<Figures>(script, JSON.stringify(task));
  } catch {
    console.log(`${row}: left out. Run \`pip install ${needs}\`, and set PYTHON to that Python.`);
    return undefined;
  }
}
