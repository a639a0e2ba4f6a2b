"""A neutron star that passes a spinning black hole again and again: its orbit, and the waves of its ringing."""

import matplotlib.pyplot as plt

from fmode_flyby import Client

client = Client.find()
source = dict(model="relativistic", star={"preset": "SLy4"}, companion={"mass": 5, "spin": 0.5}, distance=10)
source.update(eccentricity=0.9, pericenter_distance=7, max_passages=100)
orbit = client.orbit(**source)
waveform = client.waveform(**source, sample_rate=32768)
print(f"{len(orbit['passages'])} passages, and then a {orbit['end_reason']}.")

figure, (left, right) = plt.subplots(1, 2, figsize=(9, 3.5), width_ratios=(1, 2), layout="constrained")
left.plot(orbit["x"], orbit["y"], linewidth=0.7)
left.plot(0, 0, "k.")
left.set(xlabel="x (total masses)", ylabel="y (total masses)", aspect="equal")
right.plot(waveform.times, waveform.plus, linewidth=0.5)
right.set(xlabel="Time from the first pericenter (s)", ylabel="h₊ of the f-mode at 10 Mpc")
figure.savefig("first_waveform.png")
