"""How far the Einstein Telescope hears the ringing, against the black hole's mass and the orbit's size."""

import matplotlib.pyplot as plt
import pandas
from matplotlib.colors import LogNorm

from fmode_flyby import Client

source = dict(model="relativistic", star={"preset": "SLy4"}, eccentricity=0.9, detectors=["E1", "E2", "E3"])
axes = [
    dict(field="pericenter_distance", start=4, stop=10, count=13),
    dict(field="companion.mass", start=2, stop=12, count=11),
]
result = Client.find().submit_survey(source=source, axes=axes).wait()
table = pandas.DataFrame(result["columns"])
best = table.loc[table["ringing_distance"].idxmax()]
print(f"The farthest is heard to {best['ringing_distance']:.1f} Mpc. Skipped: {table['skipped'].count()} points.")

reach = table.pivot(index="pericenter_distance", columns="companion.mass", values="ringing_distance")
figure, plot = plt.subplots(figsize=(7, 4), layout="constrained")
colours = LogNorm(vmin=best["ringing_distance"] / 1e4)
cells = plot.pcolormesh(reach.columns, reach.index, reach, norm=colours)
figure.colorbar(cells, label="Distance at which the ringing has SNR 8 (Mpc)", extend="min")
plot.set(xlabel="Black hole's mass (M☉)", ylabel="Pericenter distance (total masses)", facecolor="lightgrey")
plot.set_title("One passage at e = 0.9, in ET. Grey: a plunge or a disruption")
figure.savefig("reach.png")
