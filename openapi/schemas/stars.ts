import { Type } from "typebox";
import { MAX_STAR_MASS } from "../../src/common/limits.js";
import { TABLE_UNITS } from "../../src/star/tabulated.js";
import { choice, columnField, named, query } from "./common.js";
import { Star } from "./source.js";

export const StarCatalogue = named("StarCatalogue", {
  presets: Type.Array(
    named("Preset", {
      name: Type.String(),
      mass: Type.Number({ description: "In solar masses." }),
      frequency: Type.Number({ description: "In hertz." }),
      damping_time: Type.Number({ description: "In seconds." }),
      tidal_deformability: Type.Number(),
    }),
  ),
  equations_of_state: Type.Array(
    named("EquationOfState", { name: Type.String(), maximum_mass: Type.Number({ description: "In solar masses." }) }),
  ),
});

export const MatterTableQuery = query({
  mass: Type.Number({ description: "Solar masses.", minimum: 0.1, maximum: MAX_STAR_MASS, example: 1.4 }),
  units: Type.Optional(
    choice(TABLE_UNITS, {
      description:
        "Of pressure and energy density: geometric (m⁻², as in LAL, unless the file gives its own units), cgs (dyn/cm² and g/cm³), cgs_erg (dyn/cm² and erg/cm³), mev_fm3, or g_cm3 (both over c²).",
      default: "geometric",
    }),
  ),
  pressure_column: columnField(
    "The column of the pressure. Needed if there are more than two, and the file does not say.",
    "1",
  ),
  energy_density_column: columnField("The column of the energy density, rest mass included.", "2"),
  coupling: Star.properties.coupling,
});
