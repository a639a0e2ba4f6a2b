"""Uses the client that openapi-python-client makes, and prints what it got. generated.test.ts generates it."""

import io
import json
import sys

import numpy as np

from generated import Client, models
from generated.api.analysis import parse_noise_curve
from generated.api.detectors import compute_snr
from generated.api.grids import get_grid, get_grid_result, get_grid_result_file, submit_grid
from generated.api.model import get_orbit
from generated.api.surveys import get_survey, get_survey_result, submit_survey
from generated.api.waveforms import create_waveform, create_waveform_file
from generated.types import File

url, requests = sys.argv[1], json.loads(sys.argv[2])
client = Client(base_url=url, timeout=120, raise_on_unexpected_status=True)
request = models.WaveformRequest.from_dict(requests["waveform"])

got = {"json": create_waveform.sync(client=client, body=request).plus}
body = create_waveform_file.sync(client=client, body=request).payload.read()
got["binary"] = np.frombuffer(body, "<f8").reshape(2, -1)[0].tolist()
got["error"] = create_waveform_file.sync(client=client, body=models.WaveformRequest.from_dict(requests["bad"])).code
# Built by its constructor, a request holds every published default.
source = dict(requests["snr"], star=request.star, companion=request.companion)
source["detectors"] = [models.SnrRequestDetectorsItem(name) for name in source["detectors"]]
got["snr"] = compute_snr.sync(client=client, body=models.SnrRequest(**source)).network_snr
job = submit_grid.sync(client=client, body=models.GridRequest.from_dict(requests["grid"]))
get_grid.sync(job.id, client=client, wait=100)
got["mismatch"] = get_grid_result.sync(job.id, client=client).panels[0].mismatch
picture = get_grid_result_file.sync(job.id, client=client, format_=models.GetGridResultFileFormat.PNG)
got["png"] = picture.payload.read()[1:4].decode()
job = submit_survey.sync(client=client, body=models.SurveyRequest.from_dict(requests["survey"]))
get_survey.sync(job.id, client=client, wait=100)
columns = get_survey_result.sync(job.id, client=client).columns
got["survey"] = {"p": columns["semi_latus_rectum"], "snr": columns.network_snr, "skipped": columns.skipped}
got["orbit"] = get_orbit.sync(client=client, body=request).x
table = File(io.BytesIO(b"10 1e-23\n99 2e-23\n"))
got["curve"] = parse_noise_curve.sync(client=client, kind=models.ParseNoiseCurveKind.ASD, body=table).asd
print(json.dumps(got))
