"""The scripts of docs/examples run as a user would run them, and find what they injected."""

import re
import sys
import unittest

from support import examples_folder


class Examples(unittest.TestCase):
    def numbers(self, name):
        """The numbers in the last line that a script prints. It must also draw its plot."""
        folder, run = self.enterContext(examples_folder())
        (folder / f"{name}.png").unlink()
        printed = run(sys.executable, f"{name}.py").splitlines()[-1]
        self.assertTrue((folder / f"{name}.png").read_bytes().startswith(b"\x89PNG"))
        return [float(number) for number in re.findall(r"\d+\.?\d*", printed)]

    def test_a_first_waveform(self):
        (passages,) = self.numbers("first_waveform")
        self.assertTrue(3 < passages < 100)

    def test_a_map_of_reach(self):
        megaparsecs, skipped = self.numbers("reach")
        self.assertTrue(1 < megaparsecs < 100 and 0 < skipped < 50)

    def test_an_injection_in_pycbc(self):
        time, snr = self.numbers("pycbc_injection")
        self.assertAlmostEqual(time, 3, delta=0.005)
        self.assertGreater(snr, 10)

    def test_a_measurement_in_bilby(self):
        frequency, error = self.numbers("bilby_frequency")
        self.assertLess(error, 0.2)
        self.assertAlmostEqual(frequency, 1865, delta=4 * error)
