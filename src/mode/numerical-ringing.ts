import { type Derivative, type Mode, type ModeSeries, ringingFrequency, type TimeGrid } from "./mode.js";
import { CHANNELS, type Piece } from "./numerical-pieces.js";

/** After this many damping times the ringing is dropped, before it reaches the slow subnormal numbers. */
const MAX_DAMPING_TIMES = 500;

/** The matrix that takes (q, q̇) of a free oscillator over an interval, by rows. */
type Propagator = readonly [number, number, number, number];

function propagator(mode: Mode, interval: number): Propagator {
  const frequency = ringingFrequency(mode);
  const decay = Math.exp(-mode.gamma * interval);
  const cos = decay * Math.cos(frequency * interval);
  const sin = (decay * Math.sin(frequency * interval)) / frequency;
  return [cos + mode.gamma * sin, sin, -mode.omega * mode.omega * sin, cos - mode.gamma * sin];
}

/** The free oscillation that the mode has on top of the current piece's particular solution. */
export class FreeRinging {
  private readonly value = new Float64Array(CHANNELS);
  private readonly rate = new Float64Array(CHANNELS);
  private readonly overStep: Propagator;
  /** When `value` and `rate` hold; undefined until something has rung the mode. */
  private time: number | undefined;

  constructor(
    private readonly mode: Mode,
    step: number,
    private readonly derivative: Derivative,
  ) {
    this.overStep = propagator(mode, step);
  }

  /** Counts time from an origin that is `interval` later. */
  moveOrigin(interval: number): void {
    if (this.time !== undefined) this.time -= interval;
  }

  /** Adds `sign` times the piece's value and rate at `time`. */
  absorb({ coefficients, origin, unit }: Piece, time: number, sign: 1 | -1): void {
    this.advanceTo(time);
    const x = (time - origin) / unit;
    for (let channel = 0; channel < CHANNELS; channel++) {
      let value = 0;
      let slope = 0;
      for (let index = x === 0 ? CHANNELS : coefficients.length - CHANNELS; index >= 0; index -= CHANNELS) {
        slope = slope * x + value;
        value = value * x + coefficients[index + channel];
      }
      this.value[channel] += sign * value;
      this.rate[channel] += (sign * slope) / unit;
    }
  }

  /** Adds the ringing to samples `first` up to but not including `stop`. */
  addTo(series: ModeSeries, grid: TimeGrid, first: number, stop: number): void {
    if (this.time === undefined || first >= stop) return;
    const { omega, gamma } = this.mode;
    const delay = Math.max(0, grid.start + first * grid.step - this.time);
    const end = Math.min(stop, first + Math.ceil((MAX_DAMPING_TIMES / gamma - delay) / grid.step));
    let [a, b, c, d] = propagator(this.mode, delay);
    // A derivative of a free oscillation is another one.
    for (let order = 0; order < this.derivative; order++) {
      [a, b, c, d] = [c, d, -omega * omega * a - 2 * gamma * c, -omega * omega * b - 2 * gamma * d];
    }
    const { value, rate } = this;
    const { re2, im2, zero } = series;
    const [qq, qv, vq, vv] = this.overStep;
    let re = a * value[0] + b * rate[0];
    let im = a * value[1] + b * rate[1];
    let axial = a * value[2] + b * rate[2];
    let reRate = c * value[0] + d * rate[0];
    let imRate = c * value[1] + d * rate[1];
    let axialRate = c * value[2] + d * rate[2];
    for (let index = first; index < end; index++) {
      re2[index] += re;
      im2[index] += im;
      zero[index] += axial;
      const nextRe = qq * re + qv * reRate;
      const nextIm = qq * im + qv * imRate;
      const nextAxial = qq * axial + qv * axialRate;
      reRate = vq * re + vv * reRate;
      imRate = vq * im + vv * imRate;
      axialRate = vq * axial + vv * axialRate;
      re = nextRe;
      im = nextIm;
      axial = nextAxial;
    }
  }

  private advanceTo(time: number): void {
    if (this.time !== undefined && time > this.time) {
      const [a, b, c, d] = propagator(this.mode, time - this.time);
      for (let channel = 0; channel < CHANNELS; channel++) {
        const value = this.value[channel];
        this.value[channel] = a * value + b * this.rate[channel];
        this.rate[channel] = c * value + d * this.rate[channel];
      }
    }
    this.time = time;
  }
}
