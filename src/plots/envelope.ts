export type Point = [x: number, y: number];

/**
 * The lowest and highest point of each column, in their order, from points whose x rises. Drawn at that many columns,
 * these look the same as all points do: no spike is lost, and no beat appears.
 */
export function envelope(xAt: (j: number) => number, y: ArrayLike<number>, columnOf: (x: number) => number): Point[] {
  const points: Point[] = [];
  for (let j = 0; j < y.length;) {
    const column = columnOf(xAt(j));
    let [low, high] = [j, j];
    while (++j < y.length && columnOf(xAt(j)) === column) {
      if (y[j] < y[low]) low = j;
      if (y[j] > y[high]) high = j;
    }
    for (const index of new Set([Math.min(low, high), Math.max(low, high)])) points.push([xAt(index), y[index]]);
  }
  return points;
}
