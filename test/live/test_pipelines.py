"""The files of docs/examples run in pycbc_inference and bilby_pipe, with the samplers' versions that the page gives."""

import os
import re
import shlex
import sys
import unittest

import h5py
import numpy as np

from support import EXAMPLES, examples_folder

PAGE = EXAMPLES.with_suffix(".md").read_text()


class Pipelines(unittest.TestCase):
    def setUp(self):
        self.folder, self.run_there = self.enterContext(examples_folder())

    def follow_page(self, program, **environment):
        """Runs the page's commands that start with this name."""
        for line in re.findall(rf"^{program}.*", PAGE, re.MULTILINE):
            self.run_there(*shlex.split(line), **environment)

    def test_pycbc_inference_finds_the_distance(self):
        # This environment has bilby's dynesty.
        older = re.search(r"pycbc==\S+ (dynesty==\S+)", PAGE)[1]
        self.run_there(sys.executable, "-m", "pip", "install", "--no-deps", "--target", "older", older)
        self.follow_page("pycbc_", PYTHONPATH=os.pathsep.join(["older", os.environ["PYTHONPATH"]]))
        with h5py.File(self.folder / "posterior.hdf") as file:
            samples = {name: file["samples"][name][:] for name in ("distance", "loglikelihood")}
            noise = file["samples"].attrs["lognl"]
        self.assertGreater(samples["loglikelihood"].max() - noise, 30)
        # An inclined source is fainter, so the distance is known only roughly.
        self.assertTrue(0.002 < samples["distance"][samples["loglikelihood"].argmax()] < 0.008)

    def test_bilby_pipe_finds_the_deformability_and_gives_no_false_warning(self):
        self.follow_page("bilby_pipe", PYTHONWARNINGS="error:unknown_option,error:ignored_parameter")
        (result,) = self.folder.glob("flyby/result/*_result.hdf5")
        with h5py.File(result) as file:
            self.assertAlmostEqual(np.median(file["posterior/lambda_2"]), 400, delta=0.5)
