export { computeSpectrum, resolveSpectrum } from "./waveform/frequency-domain.js";
export { computeWaveform } from "./waveform/time-domain.js";
export { resolveWaveform } from "./waveform/window.js";
