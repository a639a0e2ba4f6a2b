// Where each detector stands and how its arms point, with LAL's values.
import { InputError } from "../common/input-error.js";

export type Vector = readonly [number, number, number];

/** A detector's vertex in metres and the unit vectors along its arms, in the Earth-fixed frame. */
export interface Site {
  readonly vertex: Vector;
  readonly x: Vector;
  readonly y: Vector;
}

const HANFORD: Site = {
  vertex: [-2.16141492636e6, -3.83469517889e6, 4.60035022664e6],
  x: [-0.22389266154, 0.79983062746, 0.55690487831],
  y: [-0.91397818574, 0.02609403989, -0.40492342125],
};

const VIRGO: Site = {
  vertex: [4.546374099e6, 8.42989697626e5, 4.37857696241e6],
  x: [-0.70045821479, 0.20848948619, 0.68256166277],
  y: [-0.05379255368, -0.96908180549, 0.24080451708],
};

/** The values of LALSuite, which puts the Einstein Telescope's triangle (E1 to E3) at Virgo. Cosmic Explorer is at Hanford, as in bilby. */
export const SITES = {
  H1: HANFORD,
  L1: {
    vertex: [-7.42760447238e4, -5.49628371971e6, 3.22425701744e6],
    x: [-0.95457412153, -0.1415807734, -0.26218911324],
    y: [0.29774156894, -0.48791033647, -0.82054461286],
  },
  V1: VIRGO,
  K1: {
    vertex: [-3777336.024, 3484898.411, 3765313.697],
    x: [-0.375904, -0.8361583, 0.3994189],
    y: [0.7164378, 0.01114076, 0.697562],
  },
  E1: { ...VIRGO, y: [-0.39681482542, -0.73500471881, 0.54982366052] },
  E2: {
    vertex: [4.53936951685e6, 8.45074592488e5, 4.38540257904e6],
    x: [0.30364338937, -0.943494205, -0.13273800225],
    y: [0.70045821479, -0.20848948619, -0.68256166277],
  },
  E3: {
    vertex: [4.54240595075e6, 8.35639650438e5, 4.38407519902e6],
    x: [0.39681482542, 0.73500471881, -0.54982366052],
    y: [-0.30364338937, 0.943494205, 0.13273800225],
  },
  CE: HANFORD,
} as const satisfies Record<string, Site>;

export type DetectorName = keyof typeof SITES;
export const DETECTOR_NAMES = Object.keys(SITES) as [DetectorName, ...DetectorName[]];

/** The name of each detector's noise curve, for a request that gives none. */
export const DESIGN_CURVES: Record<DetectorName, string> = {
  H1: "aLIGO",
  L1: "aLIGO",
  V1: "AdV",
  K1: "KAGRA",
  E1: "ET-D",
  E2: "ET-D",
  E3: "ET-D",
  CE: "CE-40km",
};

export function checkDistinct(detectors: readonly DetectorName[]): void {
  if (new Set(detectors).size < detectors.length)
    throw new InputError("duplicate_detector", "detectors", "Name each detector once.");
}
