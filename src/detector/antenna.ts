// How a detector responds to a long wave, in LAL's conventions. With x and y along its arms, D = (x⊗x − y⊗y)/2, and
// X and Y the wave's axes:  F₊ = X·D·X − Y·D·Y,  F× = 2 X·D·Y,  delay = −vertex·n/c, where n points at the source.
import { LIGHT_SPEED } from "../common/units.js";
import { siderealTime } from "./sidereal.js";
import type { Site, Vector } from "./sites.js";

export interface SkyPosition {
  readonly ra: number;
  readonly dec: number;
  readonly polarization: number;
  readonly gps_time: number;
}

export interface Response {
  readonly f_plus: number;
  readonly f_cross: number;
  /** Seconds by which the wave reaches the detector after the Earth's centre. */
  readonly delay: number;
}

const dot = (a: Vector, b: Vector): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];

export function antennaResponse({ vertex, x, y }: Site, { ra, dec, polarization, gps_time }: SkyPosition): Response {
  const hourAngle = siderealTime(gps_time) - ra;
  const [cosG, sinG, cosD, sinD] = [Math.cos(hourAngle), Math.sin(hourAngle), Math.cos(dec), Math.sin(dec)];
  const [cosP, sinP] = [Math.cos(polarization), Math.sin(polarization)];
  const waveX: Vector = [-cosP * sinG - sinP * cosG * sinD, -cosP * cosG + sinP * sinG * sinD, sinP * cosD];
  const waveY: Vector = [sinP * sinG - cosP * cosG * sinD, sinP * cosG + cosP * sinG * sinD, cosP * cosD];
  const tensor = (a: Vector, b: Vector): number => (dot(a, x) * dot(b, x) - dot(a, y) * dot(b, y)) / 2;
  return {
    f_plus: tensor(waveX, waveX) - tensor(waveY, waveY),
    f_cross: 2 * tensor(waveX, waveY),
    delay: -dot(vertex, [cosD * cosG, -cosD * sinG, sinD]) / LIGHT_SPEED,
  };
}

/** F₊², and F×² alike, averaged over sky and polarization: a fifth of sin² of the arms' angle. F₊F× averages to 0. */
export const meanSquareResponse = ({ x, y }: Site): number => (1 - dot(x, y) ** 2) / 5;
