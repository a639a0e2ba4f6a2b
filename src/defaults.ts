/** What a request means by a field that it leaves out. The schemas publish these values. */
export const DEFAULTS = {
  reference: "pericenter",
  max_passages: 1,
  timing: "integrated",
  distance: 1,
  inclination: 0,
  azimuth: 0,
  model: "resummed",
  continuation: "flyby",
  start: "adiabatic",
  components: ["mode"],
  sample_rate: 16384,
  taper: 0,
  q: -3,
  coupling: "damping_time",
} as const;
