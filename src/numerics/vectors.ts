/** The largest magnitude in a series. */
export function largestMagnitude(series: Float64Array): number {
  let peak = 0;
  for (let j = 0; j < series.length; j++) if (Math.abs(series[j]) > peak) peak = Math.abs(series[j]);
  return peak;
}

/** A view of a series without the zeros at its ends, and the index at which that starts. */
export function withoutOuterZeros(series: Float64Array): { samples: Float64Array; start: number } {
  let [start, end] = [0, series.length];
  while (end > 0 && series[end - 1] === 0) end--;
  while (start < end && series[start] === 0) start++;
  return { samples: series.subarray(start, end), start };
}
