import h5wasm from "h5wasm";
import { afterEach, describe, expect, test } from "vitest";
import { expectProblem, useApp } from "../support/app.js";
import { GRIDS, square } from "../support/grids.js";
import { eventually, HAS_REDIS, useProcesses } from "../support/processes.js";
import { PATIENT } from "../support/queue.js";
import { columnsByLoop, SOURCE, SURVEYS } from "../surveys/support.js";

const [ALICE, BOB] = ["alice-0123456789abcdef", "bob-0123456789abcdef01"];
const steps = (field, first, step, length) => ({ field, values: Array.from({ length }, (_, j) => first + j * step) });

/** It takes a second or two, in many chunks, and some of its points are skipped. */
const MAP = {
  source: { ...SOURCE, model: "numerical" },
  axes: [steps("distance", 10, 10, 2), steps("semi_latus_rectum", 7, 0.02, 300)],
};
let loop;
const mapByLoop = () => (loop ??= columnsByLoop(MAP));
const SMALL = { source: SOURCE, axes: [steps("companion.mass", 5, 5, 2), steps("semi_latus_rectum", 7, 2, 3)] };

describe.for(["embedded", "redis"])("surveys on the %s store", PATIENT, (store) => {
  describe.skipIf(store === "redis" && !HAS_REDIS)("through the routes", () => {
    const { redis } = useProcesses();
    const api = useApp(async () => ({
      API_KEYS: `${ALICE},${BOB}`,
      REDIS_URL: store === "redis" ? (await redis()).url : undefined,
    }));
    const as = (key) => ({ authorization: `Bearer ${key}` });
    const get = (path, key = ALICE) => api.get(SURVEYS + path, as(key));
    const post = (body, headers = {}) => api.post(SURVEYS, body, { ...as(ALICE), ...headers });
    const cancel = (id, key = ALICE) =>
      api.app().inject({ method: "DELETE", url: `${SURVEYS}/${id}`, headers: as(key) });

    async function finish(body, headers?) {
      const accepted = await post(body, headers);
      const { id } = accepted.json();
      expect([accepted.statusCode, accepted.headers.location], accepted.body).toEqual([202, `${SURVEYS}/${id}`]);
      expect((await get(`/${id}?wait=300`)).json().status).toBe("completed");
      return id;
    }

    test("each row is that of /v1/snr", async () => {
      const id = await finish(MAP);
      expect((await get(`/${id}`)).json().progress).toEqual({ done: 600, total: 600 });
      const { columns } = (await get(`/${id}/result`)).json();
      expect(columns).toEqual(mapByLoop());
      const last = { ...MAP.source, distance: 20, semi_latus_rectum: columns.semi_latus_rectum[599] };
      expect(columns.network_snr[599]).toBe((await api.post("/v1/snr", last, as(ALICE))).json().network_snr);
    });

    test("a population keeps its order, and cannot be drawn", async () => {
      const rows = Array.from({ length: 40 }, (_, row) => [1 + row, 7 + ((row * 7) % 5), (row % 3) / 2]);
      const request = { source: SOURCE, points: { fields: ["distance", "semi_latus_rectum", "inclination"], rows } };
      const id = await finish(request);
      expect((await get(`/${id}/result`)).json().columns).toEqual(columnsByLoop(request));
      expectProblem(await get(`/${id}/result?format=svg`), 422, "nothing_to_plot", "format");
    });

    test("every format has the same values and messages", async () => {
      const result = `/${await finish(SMALL)}/result`;
      const { columns, messages } = (await get(result)).json();
      const csv = await get(`${result}?format=csv`);
      expect(csv.body.split("\n")[3].split(",")[2]).toBe(String(columns.network_snr[2]));
      expect(csv.headers["x-warnings"].split(/, */)).toEqual(Object.keys(messages));

      const { FS } = await h5wasm.ready;
      FS.writeFile("/survey.hdf", (await get(`${result}?format=hdf5`)).rawPayload);
      const file = new h5wasm.File("/survey.hdf", "r");
      expect(file.keys().sort()).toEqual(Object.keys(columns).sort());
      expect([...file.get("ringing_distance").value]).toEqual(columns.ringing_distance.map((value) => value ?? NaN));
      expect(file.get("skipped").value).toEqual(columns.skipped.map((code) => code ?? ""));
      expect(JSON.parse(file.attrs.messages.value)).toEqual(messages);
      file.close();
      expect((await get(`${result}?format=svg&column=ringing_distance`)).body).toMatch(/Mpc.*2 of 6 points/s);
    });

    test("one key gives one survey, and refuses another", async () => {
      const key = { "idempotency-key": "map 1" };
      const id = await finish(SMALL, key);
      expect((await post({ ...SMALL, source: { threshold: 8, ...SOURCE } }, key)).json()).toMatchObject({ id });
      expectProblem(await post(MAP, key), 409, "idempotency_conflict", "Idempotency-Key");
    });

    test("a survey is its owner's alone, and is no grid", async () => {
      const id = await finish(SMALL);
      const grid = (await api.post(GRIDS, square(2), as(ALICE))).json().id;
      const answers = [get(`/${id}`, BOB), get(`/${id}/result`, BOB), cancel(id, BOB), get(`/${grid}`)];
      for (const answer of [...answers, api.get(`${GRIDS}/${id}`, as(ALICE))]) {
        expectProblem(await answer, 404, "not_found", "id");
      }
      expect([(await get("", BOB)).json().jobs, (await get("")).json().jobs[0].id]).toEqual([[], id]);
    });

    test("a cancelled survey has no result, and frees the threads", async () => {
      const { id } = (
        await post({ source: SOURCE, axes: [{ field: "eccentricity", start: 0.8, stop: 0.9, count: 2e4 }] })
      ).json();
      await eventually(async () => expect((await get(`/${id}`)).json().progress.done).toBeGreaterThan(0));
      expect((await cancel(id)).json().status).toBe("cancelled");
      expectProblem(await get(`/${id}/result`), 409, "not_completed", "id", "cancelled");
      await finish(SMALL);
    });

    test.skipIf(store === "redis")("the one bad row among a million is named, and no job is made", async () => {
      const rows = Array.from({ length: 1e6 }, (_, row) => [row === 987_654 ? -1 : 1 + row / 7, row / 1e6]);
      const before = (await get("")).json().jobs.length;
      const answer = await post({ source: SOURCE, points: { fields: ["distance", "inclination"], rows } });
      expectProblem(answer, 422, "out_of_range", "points.rows.987654.0", "Row 987654");
      expect((await get("")).json().jobs).toHaveLength(before);
    });
  });
});

describe("after SIGKILL each row is still that of /v1/snr", PATIENT, () => {
  const { redis, serve, worker, folder } = useProcesses(afterEach);

  async function startMap(api) {
    const { id } = await api.json(SURVEYS, { body: MAP });
    await eventually(async () => expect((await api.json(`${SURVEYS}/${id}`)).progress.done).toBeGreaterThan(0));
    expect((await api.json(`${SURVEYS}/${id}`)).status).toBe("running");
    return id;
  }

  async function expectMap(api, id) {
    await eventually(async () => expect((await api.json(`${SURVEYS}/${id}?wait=5`)).status).toBe("completed"), 250_000);
    expect((await api.json(`${SURVEYS}/${id}/result`)).columns).toEqual(mapByLoop());
  }

  test("of the embedded service", async () => {
    const settings = { DATA_DIR: folder(), WORKER_THREADS: "1" };
    const doomed = await serve(settings);
    const id = await startMap(doomed);
    await doomed.stop("SIGKILL");
    await expectMap(await serve(settings), id);
  });

  test.skipIf(!HAS_REDIS)("of a worker on Redis", async () => {
    const REDIS_URL = (await redis()).url;
    const [api, doomed] = await Promise.all([serve({ REDIS_URL, WORKER_THREADS: "0" }), worker({ REDIS_URL })]);
    const id = await startMap(api);
    await doomed.stop("SIGKILL");
    await worker({ REDIS_URL });
    await expectMap(api, id);
  });
});
