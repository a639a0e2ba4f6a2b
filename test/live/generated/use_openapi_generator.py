"""Uses the client that OpenAPI Generator makes, and prints what it got. generated.test.ts generates it."""

import json
import sys

import numpy as np

import openapi_client as generated

url, requests = sys.argv[1], json.loads(sys.argv[2])
client = generated.ApiClient(generated.Configuration(host=url))
waveforms, grids = generated.WaveformsApi(client), generated.GridsApi(client)
request = generated.WaveformRequest.from_dict(requests["waveform"])

got = {"json": waveforms.create_waveform(request).plus}
got["binary"] = np.frombuffer(waveforms.create_waveform_file(request), "<f8").reshape(2, -1)[0].tolist()
try:
    waveforms.create_waveform_file(generated.WaveformRequest.from_dict(requests["bad"]))
except generated.ApiException as error:
    got["error"] = error.data.code
got["snr"] = generated.DetectorsApi(client).compute_snr(generated.SnrRequest.from_dict(requests["snr"])).network_snr
job = grids.submit_grid(generated.GridRequest.from_dict(requests["grid"]))
grids.get_grid(job.id, wait=100)
got["mismatch"] = grids.get_grid_result(job.id).panels[0].mismatch
got["png"] = bytes(grids.get_grid_result_file(job.id, format="png")[1:4]).decode()
surveys = generated.SurveysApi(client)
job = surveys.submit_survey(generated.SurveyRequest.from_dict(requests["survey"]))
surveys.get_survey(job.id, wait=100)
columns = surveys.get_survey_result(job.id).columns
got["survey"] = {"p": columns.to_dict()["semi_latus_rectum"], "snr": columns.network_snr, "skipped": columns.skipped}
got["orbit"] = generated.ModelApi(client).get_orbit(request).x
got["curve"] = generated.AnalysisApi(client).parse_noise_curve(kind="asd", body=b"10 1e-23\n99 2e-23\n").asd
print(json.dumps(got))
