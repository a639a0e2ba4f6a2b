import { expect, test } from "vitest";
import { antennaResponse, meanSquareResponse } from "../../src/detector/antenna.js";
import { siderealTime } from "../../src/detector/sidereal.js";
import { SITES } from "../../src/detector/sites.js";

const DEGREE = Math.PI / 180;

test("sidereal time, as in the igwn-ligolw documentation", () => {
  expect(Math.abs(siderealTime(6e8) + 2238.39417156)).toBeLessThan(1e-8);
});

test("the delay between H1 and L1, as in the pylal documentation", () => {
  const sky = { ra: 355.084 * DEGREE, dec: 31.757 * DEGREE, polarization: 0, gps_time: 877320548 };
  const delay = antennaResponse(SITES.H1, sky).delay - antennaResponse(SITES.L1, sky).delay;
  expect(Math.abs(delay - 0.0011604683260994519)).toBeLessThan(1e-11);
});

test.each([
  ["L1", 0.010012846152267725],
  ["V1", 0.027287979933397113],
])("the light time from H1 to %s, as in the PyCBC documentation", (name, seconds) => {
  const metres = Math.hypot(...SITES.H1.vertex.map((x, axis) => x - SITES[name].vertex[axis]));
  expect(Math.abs(metres / 299792458 - seconds)).toBeLessThan(1e-11);
});

test("the antenna pattern of H1, as in the PyCBC documentation", () => {
  const { f_plus, f_cross } = antennaResponse(SITES.H1, { ra: 1.7, dec: 1.7, polarization: 0.2, gps_time: 1e9 });
  expect(Math.max(Math.abs(f_plus + 0.38548526), Math.abs(f_cross - 0.70598731))).toBeLessThan(3e-4);
});

test.each(Object.entries(SITES))("the sky average of %s is the mean of its pattern", (_, site) => {
  let mean = 0;
  for (let j = 0; j < 200 * 8 * 2; j++) {
    const sky = { dec: Math.asin(((j % 200) + 0.5) / 100 - 1), ra: (Math.floor(j / 200) * Math.PI) / 4, gps_time: 1e9 };
    mean += antennaResponse(site, { ...sky, polarization: j < 1600 ? 0 : Math.PI / 4 }).f_plus ** 2 / 3200;
  }
  expect(mean).toBeCloseTo(meanSquareResponse(site), 4);
});
