"""Surveys from Python, with the tables that analysts have."""

import contextlib
import io
import os
import tempfile
import unittest

import h5py
import numpy as np
import pandas
from astropy import table, units

from fmode_flyby import ApiError
from support import SOURCE, client

SHARED = dict(SOURCE, detectors=["E1"])
POINTS = {"companion.mass": np.array([5.0, 8, 10]), "distance": [2, 4, 6], "semi_latus_rectum": (12, 5, 11)}


def columns(**request):
    return pandas.DataFrame(client.submit_survey(source=SHARED, **request).wait(progress=False)["columns"])


class Surveys(unittest.TestCase):
    def test_each_row_of_the_data_frame_is_the_snr_of_its_point(self):
        frame = columns(points=POINTS)
        self.assertEqual(list(frame)[:4], [*POINTS, "network_snr"])
        self.assertEqual(list(frame["skipped"].dropna().items()), [(1, "unstable_orbit")])
        self.assertEqual(list(frame["ringing_snr"].isna()), [False, True, False])
        for row in (0, 2):
            mass, distance, p = (values[row] for values in POINTS.values())
            snr = client.post("/v1/snr", dict(SHARED, companion={"mass": mass}, distance=distance, semi_latus_rectum=p))
            expected = [snr["network_snr"], snr["ringing"]["threshold_distance"]]
            np.testing.assert_allclose(list(frame.loc[row, ["network_snr", "ringing_distance"]]), expected, rtol=1e-9)

    def test_every_kind_of_table_gives_the_same_survey(self):
        in_kiloparsecs = dict(POINTS, distance=[2000, 4000, 6000] * units.kpc)
        tables = [
            pandas.DataFrame(POINTS, index=[7, 3, 5]),
            pandas.DataFrame(POINTS).to_records(index=False),
            in_kiloparsecs,
            table.Table(in_kiloparsecs),
            table.Table(in_kiloparsecs, masked=True),
            table.QTable(in_kiloparsecs),
            {"fields": list(POINTS), "rows": list(zip(*POINTS.values()))},
        ]
        expected = columns(points=POINTS)
        for points in tables:
            with self.subTest(type(points)):
                pandas.testing.assert_frame_equal(columns(points=points), expected, rtol=1e-12, atol=0)

    def test_a_bad_table_is_refused_with_its_column_and_row(self):
        masked = table.Table({"distance": np.ma.array([1.0, 2], mask=[False, True])}, units=["kpc"])
        cases = [
            (dict(POINTS, distance=[1, 2]), "distance has 2 rows, and companion.mass has 3"),
            (pandas.DataFrame({"distance": [1, None]}), "distance has no finite number in row 1"),
            (masked, "distance has no finite number in row 1"),
            (table.QTable(masked), "distance has no finite number in row 1"),
            (dict(POINTS, name=["a", "b", "c"]), "name must hold only numbers"),
            (dict(POINTS, distance=3), "goes in source"),
            (table.Table({"distance": [1] * units.s}), "converts to Mpc"),
            ([[1, 2]], "named by fields"),
        ]
        for points, message in cases:
            with self.subTest(message):
                self.assertRaisesRegex(ValueError, message, client.submit_survey, source=SHARED, points=points)
        with self.assertRaisesRegex(ApiError, "points.rows.1"):
            client.submit_survey(source=SHARED, points={"distance": [1, -1]})

    def test_axes_take_quantities_and_the_job_is_found_again_and_saved(self):
        request = dict(source=SHARED, axes=[dict(field="distance", start=10 * units.kpc, stop=1, count=3, scale="log")])
        job = client.submit_survey("a key", **request)
        self.assertEqual(client.submit_survey("a key", **request).id, job.id)
        with contextlib.redirect_stderr(io.StringIO()) as bar:
            result = client.survey(job.id).wait()["columns"]
        self.assertTrue(bar.getvalue().endswith("#] 3/3 points\n"))
        np.testing.assert_allclose(result["distance"], [0.01, 0.1, 1])
        with tempfile.TemporaryDirectory() as folder:
            job.save(f"{folder}/survey.csv")
            saved = pandas.read_csv(f"{folder}/survey.csv", comment="#")
            for name in ("survey.h5", "survey.HDF"):
                job.save(f"{folder}/{name}")
                self.assertTrue(h5py.is_hdf5(f"{folder}/{name}"))
            self.assertRaises(ApiError, job.save, f"{folder}/survey.csv", format="xls")
            self.assertEqual(sorted(os.listdir(folder)), ["survey.HDF", "survey.csv", "survey.h5"])
            self.assertGreater(os.path.getsize(f"{folder}/survey.csv"), 0)
        np.testing.assert_allclose(saved["network_snr"], result["network_snr"], rtol=1e-12)
