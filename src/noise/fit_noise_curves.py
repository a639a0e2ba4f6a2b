"""Fits the built-in noise curves to the published tables, and rewrites fits.ts.

    python3 src/noise/fit_noise_curves.py FOLDER_OF_TABLES

A fit is PSD = exp(2 C(ln f)) + Σ s² exp(a d/(1 + d²)) / (d² + LINE_WIDTH²), with d = 1 − f²/f₀². C is a Chebyshev
series of the lowest degree that meets TOLERANCE away from the lines.
The sum gives the lopsided wings of the resonances.
"""

import json
import sys
from pathlib import Path

import numpy as np
from numpy.polynomial import Chebyshev, chebyshev
from numpy.typing import NDArray
from scipy.optimize import least_squares  # type: ignore[import-untyped, unused-ignore]
from scipy.signal import find_peaks  # type: ignore[import-untyped, unused-ignore]

Floats = NDArray[np.float64]

LOWEST_HZ = 10.0
TOLERANCE = 0.014
# Below 20 Hz a misfit counts this much less.
LOW_WEIGHT = 0.2
LINE_WIDTH = 0.0005
# Rows within this distance of a line in ln f, or within two rows of it, are left out of the fit.
LINE_REACH = 0.02

ET = "ET-0000A-18_ETDSensitivityCurveTxtFile.txt"
# Name: file, column from 0, power that gives the ASD, and the table's origin.
TABLES = {
    "aLIGO": ("LIGO-T1800044-aLIGODesign.txt", 1, 1, "Advanced LIGO design, Barsotti et al., LIGO-T1800044"),
    "A+": ("LIGO-T1800042-AplusDesign.txt", 1, 1, "LIGO A+ design, LIGO-T1800042"),
    "AdV": ("LIGO-P1200087-v18-AdV_DESIGN.txt", 1, 1, "Advanced Virgo design, LIGO-P1200087-v18"),
    "KAGRA": ("KAGRA_design_asd.txt", 1, 1, "KAGRA design, as bilby distributes it"),
    "ET-D": (ET, 3, 1, "Einstein Telescope D, Hild et al. 2011, ET-0000A-18"),
    "ET-D-HF": (ET, 2, 1, "Einstein Telescope D, high-frequency instrument, Hild et al. 2011, ET-0000A-18"),
    "CE-40km": ("CE-T2000017-v5-40km.txt", 1, 1, "Cosmic Explorer 40 km, CE-T2000017-v5"),
    "CE-20km-PM": ("CE-T2000017-v5-20km_pm.txt", 1, 1, "Cosmic Explorer 20 km tuned for kilohertz, CE-T2000017-v5"),
    "NEMO": ("NEMO_psd.txt", 1, 0.5, "NEMO, R. Ward, as bilby distributes it"),
}


def find_lines(x: Floats, y: Floats) -> list[int]:
    """The rows that stand above their two neighbours by more than a smooth curve does."""
    excess = y[1:-1] - (y[:-2] + y[2:]) / 2
    peaks, _ = find_peaks(excess, height=0.003 + 15 * (x[1] - x[0]) ** 2, distance=4)
    return [int(peak) + 1 for peak in peaks]


def fit(frequency: Floats, asd: Floats) -> dict[str, object]:
    """One entry of fits.ts. Here x is ln f and y is ln ASD."""
    band = [LOWEST_HZ, round(float(frequency[-1]), 6)]
    x, y = np.log(frequency), np.log(asd)
    peaks = [row for row in find_lines(x, y) if frequency[row] > 0.9 * LOWEST_HZ]
    reach = max(LINE_REACH, 2.01 * (x[-1] - x[-2]))
    quiet = (frequency >= LOWEST_HZ) & (abs(x[:, None] - x[peaks]) > reach).all(axis=1)
    # Only a line that at least doubles the ASD has wings worth fitting.
    strong = [row for row in peaks if asd[row] > 2 * np.interp(x[row], x[quiet], asd[quiet])]
    count = len(strong)
    start = np.r_[x[strong], np.log(asd[strong] * LINE_WIDTH), np.zeros(count)]
    slack = np.repeat([reach / 2, 20, 20], count)
    x, y = x[quiet], y[quiet]
    weight = np.where(x < np.log(20), LOW_WEIGHT, 1)
    for degree in range(8, 48, 4):
        basis = chebyshev.chebvander(np.interp(x, np.log(band), [-1, 1]), degree)

        def misfit(p: Floats) -> Floats:
            centre, strength, skew = p[:3 * count].reshape(3, count)
            d = 1 - np.exp(2 * (x[:, None] - centre))
            wings = np.exp(2 * strength + skew * d / (1 + d * d)) / (d * d + LINE_WIDTH**2)
            psd = np.exp(2 * basis @ p[3 * count:]) + wings.sum(axis=1)
            return np.asarray(weight * (np.log(psd) / 2 - y), dtype=np.float64)

        free = np.full(degree + 1, np.inf)
        bounds = (np.r_[start - slack, -free], np.r_[start + slack, free])
        guess = np.r_[start, Chebyshev.fit(x, y, degree, domain=np.log(band)).coef]
        scale = np.r_[slack / 10, np.full(degree + 1, 0.1)]
        best = least_squares(misfit, guess, bounds=bounds, x_scale=scale, max_nfev=300)
        if abs(best.fun).max() < TOLERANCE:
            print(f"degree {degree}, within {abs(best.fun).max():.2%}, lines at {frequency[peaks].round(1)} Hz")
            return {
                "f_min": band[0],
                "f_max": band[1],
                "chebyshev": [round(term, 5) for term in best.x[3 * count:]],
                "lines": [
                    [round(np.exp(centre), 3), float(f"{np.exp(strength):.4g}"), round(skew, 3)]
                    for centre, strength, skew in best.x[:3 * count].reshape(3, count).T
                ],
            }
    raise SystemExit(f"No fit is within {TOLERANCE:.1%}; the last was off by {abs(best.fun).max():.1%}.")


if __name__ == "__main__":
    fits = {}
    for name, (file, column, power, source) in TABLES.items():
        print(name, end=": ")
        table = np.loadtxt(Path(sys.argv[1]) / file)
        fits[name] = {"source": source, **fit(table[:, 0], table[:, column] ** power)}
    lines = ",\n".join(f"  {json.dumps(name)}: {json.dumps(curve)}" for name, curve in fits.items())
    header = "// Written by fit_noise_curves.py, which gives the form of a fit.\nexport const FITS = {"
    Path(__file__).with_name("fits.ts").write_text(f"{header}\n{lines},\n}};\n")
