// Estimates a job's work by timing a few of its items.

const GOLDEN_RATIO = (Math.sqrt(5) - 1) / 2;

/** Up to `most` of the numbers below `count`. Any first few of them are spread evenly, whatever the job's shape. */
export const evenSample = (count: number, most: number): number[] =>
  Array.from({ length: Math.min(count, most) }, (_, j) =>
    count <= most ? j : Math.floor((((j + 0.5) * GOLDEN_RATIO) % 1) * count),
  );

/**
 * The wall clock also counts the turns of other processes, and the CPU time also this process's other threads, so the
 * lesser is taken. Windows counts CPU time in ticks of 15 ms, and so gives 0 for most items.
 */
function secondsOf(work: () => unknown): number {
  const [start, cpuAtStart] = [performance.now(), process.cpuUsage()];
  work();
  const { user, system } = process.cpuUsage(cpuAtStart);
  return Math.min((performance.now() - start) / 1e3, (user + system) / 1e6 || Infinity);
}

/**
 * The seconds that `compute` takes for each of the first items, as many as fit into about `budgetSeconds`.
 * All are timed again while the budget lasts, and the least time is kept, since code is slow until V8 has compiled it.
 */
export function timeItems<Item>(
  items: readonly Item[],
  compute: (item: Item) => unknown,
  budgetSeconds: number,
): number[] {
  const seconds: number[] = [];
  let spent = 0;
  for (const item of items) {
    if (spent > budgetSeconds / 2) break;
    seconds.push(secondsOf(() => compute(item)));
    spent += seconds[seconds.length - 1];
  }
  for (let turn = 0; turn < 3 * seconds.length && spent < budgetSeconds; turn++) {
    const index = turn % seconds.length;
    const again = secondsOf(() => compute(items[index]));
    seconds[index] = Math.min(seconds[index], again);
    spent += again;
  }
  return seconds;
}
