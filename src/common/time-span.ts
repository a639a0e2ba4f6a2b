/** Seconds from the first pericenter. Either end may be infinite. */
export interface TimeSpan {
  readonly start: number;
  readonly end: number;
}

export const overlap = (a: TimeSpan, b: TimeSpan): TimeSpan => ({
  start: Math.max(a.start, b.start),
  end: Math.min(a.end, b.end),
});

/** The shortest span that holds all of these. */
export const hull = (spans: readonly TimeSpan[]): TimeSpan => ({
  start: Math.min(...spans.map(({ start }) => start)),
  end: Math.max(...spans.map(({ end }) => end)),
});

export const widened = ({ start, end }: TimeSpan, seconds: number): TimeSpan => ({
  start: start - seconds,
  end: end + seconds,
});
