import fc from "fast-check";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { SURVEY_EXAMPLE } from "../../openapi/schemas/surveys.js";
import { EVERYONE } from "../../routes/plugins/keys.js";
import { CEILINGS } from "../../src/common/limits.js";
import { chunkCount } from "../../src/grids/chunks.js";
import { resolveGrid } from "../../src/grids/grid.js";
import { BUILT_IN_CURVES } from "../../src/noise/catalogue.js";
import { threadUnavailable } from "../../src/service/shortage.js";
import { Threads } from "../../src/tasks/threads.js";
import { expectProblem, useApp } from "../support/app.js";
import { directly, GRIDS, square } from "../support/grids.js";
import { eventually, HAS_REDIS, useProcesses } from "../support/processes.js";
import { PATIENT } from "../support/queue.js";

/** Makes the threads reject a chunk whenever `errorFor` gives an error for its index. */
function failChunks(errorFor) {
  const { run } = Threads.prototype;
  const spy = vi.spyOn(Threads.prototype, "run").mockImplementation(function (task, signal) {
    const error = task.name === "jobChunk" && errorFor(task.input.chunk.index);
    return error ? Promise.reject(error) : run.call(this, task, signal);
  });
  onTestFinished(() => spy.mockRestore());
}

describe.for(["embedded", "redis", "memory"])("in the %s store", PATIENT, (backend) => {
  const suite = describe.skipIf(backend === "redis" && !HAS_REDIS);

  const inBullMq = test.skipIf(backend === "memory");

  function useQueue(settings = {}) {
    const { redis } = useProcesses();
    const api = useApp(async () => ({
      ...settings,
      isPrivate: backend === "memory",
      REDIS_URL: backend === "redis" ? (await redis()).url : undefined,
    }));
    const store = (step) => api.app().queue.use(step, 50_000);
    const remove = (url) =>
      api.app().inject({ method: "DELETE", url, headers: { "content-type": "application/json" } });
    return {
      ...api,
      status: async (id, wait = 0) => (await api.get(`${GRIDS}/${id}?wait=${wait}`)).json(),
      cancel: (id) => remove(`${GRIDS}/${id}`),
      removeResult: (id) => remove(`${GRIDS}/${id}/result`),
      store,
      emptied: () =>
        eventually(async () => expect(await store((jobs) => jobs.depth())).toEqual({ waiting: 0, active: 0, jobs: 0 })),
    };
  }

  suite("jobs", () => {
    const { get, post, ok, status, cancel, removeResult, store, emptied } = useQueue({
      WORKER_THREADS: "2",
      MAX_QUEUED_JOBS: "2",
    });
    const cellsComputed = async () => /^fmode_grid_cells_total (\d+)/m.exec((await get("/metrics")).body)[1];

    test("a grid of several chunks gives the numbers of a direct computation, as JSON and CSV", async () => {
      const table = { label: '=1+1,"é\ud800"', frequency: [10, 8000], psd: [1e-46, 1e-44] };
      const request = square(47, {
        stars: [{ preset: "LS220" }, { mass: 1.4, eos: "APR4" }],
        semi_latus_rectum: { start: 7, stop: 15, count: 33 },
        noise_curves: [{ name: "ET-D-HF" }, table],
        sample_rate: 65536,
      });
      const accepted = await post(GRIDS, request);
      const { id } = accepted.json();
      expect([accepted.statusCode, accepted.headers.location]).toEqual([202, `${GRIDS}/${id}`]);
      expect(await status(id, 50)).toMatchObject({ status: "completed", progress: { done: 3102, total: 3102 } });
      expect(chunkCount(resolveGrid(request, BUILT_IN_CURVES, CEILINGS), CEILINGS)).toBeGreaterThan(2);
      const expected = directly(request);
      expect((await get(`${GRIDS}/${id}/result`)).json()).toEqual(expected);
      expect(expected.panels.map(({ star }) => star.mass)).toEqual([1.273, 1.273, 1.4, 1.4]);

      const csv = await get(`${GRIDS}/${id}/result`, { accept: "text/csv" });
      expect(csv.headers["content-disposition"]).toBe('attachment; filename="mismatch.csv"');
      expect([csv.headers["x-warnings"], expected.warnings.length > 0]).toEqual([
        expected.warnings.map(({ code }) => code).join(),
        true,
      ]);
      const lines = csv.body.trim().split("\n");
      const { mismatch, amplitude_ratio, residual } = expected.panels[3];
      expect([lines.length, lines[1]]).toEqual([1 + 2 * 3102, "LS220,ET-D-HF,0.85,7,,,,unstable_orbit"]);
      expect(lines.at(-1)).toBe(
        `"1.4 M☉, APR4","'=1+1,""é\ufffd""",0.95,15,${[mismatch, amplitude_ratio, residual].map((m) => m[46][32])},`,
      );
      expectProblem(await cancel(id), 409, "job_finished", "id");
      expect(await store((jobs) => jobs.depth())).toEqual({ waiting: 0, active: 0, jobs: 0 });
    });

    test("one key gives one job, also in a race, and refuses another request", async () => {
      const key = { "idempotency-key": "run 7: a/b" };
      const answers = await Promise.all([1, 2, 3].map(() => post(GRIDS, square(4), key)));
      const { id } = answers[0].json();
      expect(answers.map((answer) => [answer.statusCode, answer.json().id])).toEqual(Array(3).fill([202, id]));
      await status(id, 50);
      expect((await post(GRIDS, square(4), key)).json()).toMatchObject({ id, status: "completed" });
      expectProblem(await post(GRIDS, square(5), key), 409, "idempotency_conflict", "Idempotency-Key");
      expect((await get(`${GRIDS}/${id}/result`)).json()).toEqual(directly(square(4)));
    });

    test("a key goes on giving its cancelled job, until the job is deleted", async () => {
      const key = { "idempotency-key": "cancelled" };
      const { id } = (await post(GRIDS, square(700), key)).json();
      await eventually(async () => expect((await status(id)).progress.done).toBeGreaterThan(0));
      const cancelled = (await cancel(id)).json();
      expect((await post(GRIDS, square(700), key)).json()).toEqual(cancelled);
      expectProblem(await post(GRIDS, square(3), key), 409, "idempotency_conflict", "Idempotency-Key");
      // The old job's last chunks may still be in work, and must not count for the new one.
      expect((await removeResult(id)).statusCode).toBe(204);
      expect((await post(GRIDS, square(3), key)).json()).toMatchObject({ id, progress: { total: 9 } });
      await status(id, 50);
      expect((await get(`${GRIDS}/${id}/result`)).json()).toEqual(directly(square(3)));
      await emptied();
    });

    test("a grid against the relativistic model, with a spin and an inclination, gives the numbers of a direct computation", async () => {
      const request = square(2, {
        against: "relativistic",
        inclination: 0.7,
        companion: { mass: 10, spin: 0.5 },
        semi_latus_rectum: { values: [14, 16] },
      });
      const { id } = await ok(GRIDS, request);
      await status(id, 50);
      const result = (await get(`${GRIDS}/${id}/result`)).json();
      expect(result).toEqual(directly(request));
      expect(result).toMatchObject({
        against: "relativistic",
        inclination: 0.7,
        companion: { spin: 0.5 },
        skipped: [],
      });
      expect(result.panels).not.toEqual(directly({ ...request, companion: { mass: 10 } }).panels);
    });

    test("a small job passes a huge one, and cancelling stops the work", async () => {
      const { id } = await ok(GRIDS, square(700));
      await eventually(async () => expect((await status(id)).progress.done).toBeGreaterThan(0));
      const waiting = await get(`${GRIDS}/${id}?wait=0.1`);
      expect([waiting.json().status, waiting.headers["retry-after"]]).toEqual(["running", "1"]);
      expectProblem(await get(`${GRIDS}/${id}/result`), 409, "not_completed", "id", "running");

      expect((await status((await ok(GRIDS, square(30))).id, 50)).status).toBe("completed");
      const { progress } = await status(id);
      expect(progress.done).toBeLessThan(progress.total / 4);

      const second = await ok(GRIDS, square(700));
      expectProblem(await post(GRIDS, square(2)), 429, "queue_full", undefined, "limit is 2");
      for (const job of [id, second.id, id]) expect((await cancel(job)).json().status).toBe("cancelled");
      await eventually(async () => expect((await status(id)).expires_at).toBeDefined());
      await emptied();
      // The next job's cells are the only ones computed from here on.
      const before = Number(await cellsComputed());
      await status((await ok(GRIDS, square(2))).id, 50);
      expect([Number(await cellsComputed()), (await status(id, 50)).status]).toEqual([before + 4, "cancelled"]);
      expectProblem(await get(`${GRIDS}/${id}/result`), 409, "not_completed", "id", "cancelled");
    });

    test("jobs are listed newest first, in pages", async () => {
      const ids = [];
      for (const count of [2, 3, 4]) ids.unshift((await status((await ok(GRIDS, square(count))).id, 50)).id);
      const first = (await get(`${GRIDS}?limit=2`)).json();
      const rest = (await get(`${GRIDS}?cursor=${first.next_cursor}`)).json();
      expect([...first.jobs, rest.jobs[0]].map(({ id }) => id)).toEqual(ids);
      expect(rest.next_cursor).toBeUndefined();
      expectProblem(await get(`${GRIDS}?limit=many`), 400, "invalid_type", "limit");
      for (const id of ["0".repeat(32), `${ids[0]}-0`, "meta"])
        expectProblem(await get(`${GRIDS}/${id}`), 404, "not_found", "id");
    });

    test("a chunk that fails on every attempt fails its job, whose progress then stays", async () => {
      let attempts = 0;
      failChunks((index) => index === 2 && ++attempts && new Error("A fault of the code."));
      const { id } = await ok(GRIDS, square(700));
      const job = await status(id, 50);
      const cause = backend === "memory" ? "A fault of the code." : "every attempt";
      expect(job).toMatchObject({ status: "failed", error: expect.stringContaining(cause) });
      expect(attempts).toBe(backend === "memory" ? 1 : 3);
      await emptied();
      expect(await status(id)).toEqual(job);
      expect(job.progress.done).toBeLessThan(job.progress.total / 4);
    });

    inBullMq("a finished survey keeps its results, and no longer its points", async () => {
      const { id } = await ok("/v1/surveys", SURVEY_EXAMPLE);
      expect((await get(`/v1/surveys/${id}?wait=50`)).json().status).toBe("completed");
      const { blobs } = await store((jobs) => jobs.find(`${EVERYONE}-survey-${id}`));
      expect((await blobs.read(["chunk-0", "input-0"])).map(Boolean)).toEqual([true, false]);
    });

    inBullMq("a chunk that fails is tried again, and a thread that cannot start uses up no attempt", async () => {
      const errors = [new Error("Once."), new Error("Twice."), threadUnavailable("EMFILE")];
      failChunks(() => errors.shift());
      expect((await status((await ok(GRIDS, square(3))).id, 50)).status).toBe("completed");
      expect(errors).toEqual([]);
    });
  });

  suite("cancelling", () => {
    const { get, ok, status, cancel, emptied } = useQueue({ WORKER_THREADS: "2" });

    test("at any moment, and twice at once, leaves every job ended and the queue empty", async () => {
      const plan = fc.record({ count: fc.constantFrom(2, 30, 60, 200), wait: fc.nat(1500) });
      const ended = fc.sample(plan, { seed: 1, numRuns: 16 }).map(async ({ count, wait }) => {
        const { id } = await ok(GRIDS, square(count));
        await status(id, wait / 1000);
        for (const answer of await Promise.all([cancel(id), cancel(id)]))
          expect(answer.statusCode).toBeOneOf([200, 409]);
        await eventually(async () => expect((await status(id)).expires_at).toBeDefined());
        return [(await status(id)).status, (await get(`${GRIDS}/${id}/result`)).statusCode];
      });
      for (const ending of await Promise.all(ended))
        expect(ending).toBeOneOf([
          ["cancelled", 409],
          ["completed", 200],
        ]);
      await emptied();
    });
  });

  suite("with no worker", () => {
    const { get, ok, post, cancel, removeResult, store } = useQueue({ WORKER_THREADS: "0", MAX_QUEUED_JOBS: "1" });

    test("of 60 submissions at once, only as many are stored as there is room for", async () => {
      const before = await store((jobs) => jobs.ids());
      const answers = await Promise.all(Array.from({ length: 60 }, () => post(GRIDS, square(2))));
      expect(answers.map(({ statusCode }) => statusCode).sort()).toEqual([202, ...Array(59).fill(429)]);
      expect(await store((jobs) => jobs.ids())).toHaveLength(before.length + 1);
      await cancel(answers.find(({ statusCode }) => statusCode === 202).json().id);
    });

    test("a job that is cancelled leaves nothing in the queue, and can be deleted", async () => {
      for (const count of [2, 1000]) {
        const { id } = await ok(GRIDS, square(count));
        const cancelled = { status: "cancelled", progress: { done: 0 }, expires_at: expect.any(String) };
        expect((await cancel(id)).json()).toMatchObject(cancelled);
        expect(await store((jobs) => jobs.depth())).toEqual({ waiting: 0, active: 0, jobs: 0 });
        expect([(await removeResult(id)).statusCode, (await removeResult(id)).statusCode]).toEqual([204, 404]);
        expect(await store((jobs) => jobs.ids())).not.toContain(`${EVERYONE}-${id}`);
      }
    });

    inBullMq("a submission that breaks off is no job, and the next one clears it away", async () => {
      const { current } = await store(async (jobs) => jobs);
      const before = await store((jobs) => jobs.ids());
      vi.spyOn(current, "producerOn").mockImplementationOnce(() => ({ add: () => Promise.reject(new Error("Cut.")) }));
      expect((await post(GRIDS, square(2))).statusCode).toBe(503);
      const { data } = await current.records.getJob((await store((jobs) => jobs.ids())).at(-1));
      const request = () =>
        current.link
          .blobsOf(data.rootId)
          .read(["spec-0"])
          .then(([blob]) => blob ?? undefined);
      expect([(await get(GRIDS)).json().jobs.length, !!(await request())]).toEqual([before.length, true]);
      const { id } = await ok(GRIDS, square(2));
      expect([await store((jobs) => jobs.ids()), await request()]).toEqual([
        [...before, `${EVERYONE}-${id}`],
        undefined,
      ]);
      await cancel(id);
    });
  });

  suite("retention", () => {
    const { get, ok, status, store } = useQueue({ JOB_RETENTION_SECONDS: "2" });

    test("a finished job is deleted whole after its time", async () => {
      const { id } = await ok(GRIDS, square(3));
      const { expires_at } = await status(id, 50);
      await eventually(async () => expect((await get(`${GRIDS}/${id}`)).statusCode).toBe(404));
      expect(Date.now()).toBeGreaterThanOrEqual(Date.parse(expires_at));
      await eventually(async () => expect(await store((jobs) => jobs.ids())).toEqual([]));
    });
  });
});

describe("a bad grid is refused before it is queued", () => {
  const { post } = useApp();
  test.each([
    [{ eccentricity: { start: 0.8, stop: 1, count: 5 } }, "out_of_range", "eccentricity.stop", "has 1"],
    [{ eccentricity: { start: 0.8, stop: 0.9 } }, "bad_axis", "eccentricity", "count"],
    [{ eccentricity: { start: 0.8, stop: 0.9, count: 1 } }, "bad_axis", "eccentricity.count", "both ends"],
    [{ stars: [{ preset: "SLy4" }, { mass: 3, eos: "H4" }] }, "above_maximum_mass", "stars.1.mass", "2.01"],
    [{ companion: { mass: 10, spin: 0.5 } }, "incompatible_options", "companion.spin", "against to relativistic"],
    [{ sample_rate: 2048 }, "below_nyquist", "sample_rate", "4096"],
    [{ noise_curves: [{ frequency: [10, 1000], asd: [1e-23, 1e-23] }] }, "curve_misses_mode", "noise_curves.0", "1865"],
    [square(1001), "too_many_cells", "eccentricity", "1000000"],
    [
      square(900, { semi_latus_rectum: { start: 200, stop: 220, count: 900 } }),
      "too_much_work",
      "semi_latus_rectum",
      "core hours",
    ],
  ])("%j", async (fields, code, field, detail) => {
    expectProblem(await post(GRIDS, square(3, fields)), 422, code, field, detail);
  });
});
