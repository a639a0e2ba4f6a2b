// The library's functions whose results are declared only as objects, with the types that they have.
import * as library from "../../src/index.js";

export const modes = library.modes as (request: library.WaveformRequest) => library.Modes;
export const passages = library.passages as (request: library.WaveformRequest) => library.Passages;
export const mismatchGrid = library.mismatchGrid as (request: library.GridRequest) => library.GridResult;
