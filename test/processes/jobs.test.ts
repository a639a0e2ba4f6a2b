import { readFileSync } from "node:fs";
import { setTimeout } from "node:timers/promises";
import fc from "fast-check";
import { describe, expect, test, vi } from "vitest";
import { chunkId } from "../../jobs/records.js";
import { EVERYONE } from "../../routes/plugins/keys.js";
import { expectProblem, useApp } from "../support/app.js";
import { directly, GRIDS, square } from "../support/grids.js";
import { eventually, HAS_REDIS, useProcesses } from "../support/processes.js";
import { PATIENT } from "../support/queue.js";

const admit = async () => undefined;

describe.for(["embedded", "redis"])("on the %s backend", PATIENT, (backend) => {
  const suite = describe.skipIf(backend === "redis" && !HAS_REDIS);

  function useQueue(settings = {}) {
    const { redis } = useProcesses();
    const api = useApp(async () => ({ ...settings, REDIS_URL: backend === "redis" ? (await redis()).url : undefined }));
    const store = (step) => api.app().queue.use(step);
    return {
      ...api,
      status: async (id, wait = 0) => (await api.get(`${GRIDS}/${id}?wait=${wait}`)).json(),
      cancel: (id) =>
        api.app().inject({ method: "DELETE", url: `${GRIDS}/${id}`, headers: { "content-type": "application/json" } }),
      store,
      emptied: () =>
        eventually(async () => expect(await store((jobs) => jobs.depth())).toEqual({ waiting: 0, active: 0, jobs: 0 })),
    };
  }

  suite("jobs", () => {
    const { get, post, ok, status, cancel, store, emptied } = useQueue({ WORKER_THREADS: "2", MAX_QUEUED_JOBS: "2" });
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
      expect((await store((jobs) => jobs.root(`${EVERYONE}-${id}`))).data.chunks).toBeGreaterThan(2);
      const expected = directly(request);
      expect((await get(`${GRIDS}/${id}/result`)).json()).toEqual(expected);
      expect(expected.panels.map(({ star }) => star.mass)).toEqual([1.273, 1.273, 1.4, 1.4]);

      const lines = (await get(`${GRIDS}/${id}/result`, { accept: "text/csv" })).body.trim().split("\n");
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

    test("a late repeat of a submission adds nothing, so a cancel still ends the job", async () => {
      const { id } = await ok(GRIDS, square(700));
      const stored = `${EVERYONE}-${id}`;
      const repeat = () =>
        store(async (jobs) => jobs.add(stored, await jobs.spec(stored), (await jobs.root(stored)).data, admit));
      const chunk = () => store((jobs) => jobs.root(chunkId(stored, 0)));
      await eventually(async () => expect(await chunk()).toBeUndefined());
      await repeat();
      expect(await chunk()).toBeUndefined();
      await cancel(id);
      await repeat();
      await emptied();
      expect(await status(id)).toMatchObject({ status: "cancelled", expires_at: expect.any(String) });
    });

    test("a grid against the relativistic model, at an inclination, gives the numbers of a direct computation", async () => {
      const request = square(2, { against: "relativistic", inclination: 0.7, semi_latus_rectum: { values: [14, 16] } });
      const { id } = await ok(GRIDS, request);
      await status(id, 50);
      const result = (await get(`${GRIDS}/${id}/result`)).json();
      expect(result).toEqual(directly(request));
      expect(result).toMatchObject({ against: "relativistic", inclination: 0.7, skipped: [] });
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

    const RELEASED = JSON.parse(readFileSync("test/fixtures/job-v1.json", "utf8"));
    const plant = (id, spec) => store((jobs) => jobs.add(`${EVERYONE}-${id}`, spec, RELEASED.root, admit));

    test("a job stored in format 1 runs and opens", async () => {
      await plant("1".repeat(32), RELEASED.spec);
      await status("1".repeat(32), 50);
      const rounded = (json) =>
        JSON.parse(json, (_, value) => (typeof value === "number" ? value.toPrecision(5) : value));
      expect(rounded((await get(`${GRIDS}/${"1".repeat(32)}/result`)).body)).toMatchObject(
        rounded(JSON.stringify(RELEASED.result)),
      );
    });

    test("a chunk that fails on every attempt fails its job, after its retries", async () => {
      await plant("2".repeat(32), { ...RELEASED.spec, version: 99 });
      const job = await status("2".repeat(32), 50);
      expect(job).toMatchObject({ status: "failed", error: expect.stringContaining("every attempt") });
      // The two pauses between three attempts.
      expect(Date.parse(job.expires_at) - Date.parse(job.created_at) - 7 * 86400e3).toBeGreaterThanOrEqual(1500);
      await emptied();
    });

    test("a chunk that fails once is tried again", async () => {
      // The first to look for the spec is the submission, and the second is the chunk.
      const read = vi
        .spyOn(await store(async (jobs) => jobs), "spec")
        .mockResolvedValueOnce(undefined)
        .mockResolvedValueOnce({ ...RELEASED.spec, grid: "damaged" });
      expect((await status((await ok(GRIDS, square(3))).id, 50)).status).toBe("completed");
      expect(read).toHaveBeenCalledTimes(3);
      read.mockRestore();
    });
  });

  suite("cancelling", () => {
    const { get, ok, status, cancel, store } = useQueue({ WORKER_THREADS: "2" });

    test("at any moment, and twice at once, leaves every job ended and the queue empty", async () => {
      const plan = fc.record({ count: fc.constantFrom(2, 30, 60, 200), pause: fc.nat(1500) });
      const ended = fc.sample(plan, { seed: 1, numRuns: 16 }).map(async ({ count, pause }) => {
        const { id } = await ok(GRIDS, square(count));
        await setTimeout(pause);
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
      expect(await store((jobs) => jobs.depth())).toEqual({ waiting: 0, active: 0, jobs: 0 });
    });
  });

  suite("with no worker", () => {
    const { ok, post, cancel, store } = useQueue({ WORKER_THREADS: "0", MAX_QUEUED_JOBS: "1" });

    test("of 60 submissions at once, only as many are stored as there is room for", async () => {
      const answers = await Promise.all(Array.from({ length: 60 }, () => post(GRIDS, square(2))));
      expect(answers.map(({ statusCode }) => statusCode).sort()).toEqual([202, ...Array(59).fill(429)]);
      expect(await store((jobs) => jobs.ids())).toHaveLength(1);
      await cancel(answers.find(({ statusCode }) => statusCode === 202).json().id);
    });

    test("a job that is cancelled before it starts gives up its place at once", async () => {
      const { waiting } = await store((jobs) => jobs.depth());
      for (const [ended, count] of [2, 1000].entries()) {
        const { id } = await ok(GRIDS, square(count));
        expect((await cancel(id)).json()).toMatchObject({ status: "cancelled", progress: { done: 0 } });
        // Only the roots are left, for a worker to close.
        expect(await store((jobs) => jobs.depth())).toEqual({ waiting: waiting + ended + 1, active: 0, jobs: 0 });
      }
    });
  });

  suite("40 fetches of a result at once", () => {
    const { get, ok, status, store } = useQueue({ POOL_THREADS: "1", POOL_QUEUE: "2" });

    test("load it only with a place in the pool, and the rest are told that the pool is full", async () => {
      const { id } = await ok(GRIDS, square(2));
      await status(id, 50);
      const jobs = await store(async (found) => found);
      const chunks = await jobs.chunks(await jobs.root(`${EVERYONE}-${id}`));
      let finishLoading;
      const load = vi.spyOn(jobs, "chunks").mockReturnValue(new Promise((resolve) => (finishLoading = resolve)));
      const codes = [];
      const fetches = Array.from({ length: 40 }, async () =>
        codes.push((await get(`${GRIDS}/${id}/result`)).json().code),
      );
      await eventually(() => expect(codes).toEqual(Array(37).fill("pool_full")));
      expect(load).toHaveBeenCalledTimes(1);
      finishLoading(chunks);
      await Promise.all(fetches);
      expect([load.mock.calls.length, codes.slice(37)]).toEqual([3, Array(3).fill(undefined)]);
    });
  });

  suite("a stored request with no job", () => {
    const { get, ok, status, store } = useQueue();

    test("fills no place on a page, and is swept also from behind a young job", async () => {
      const ids = [];
      for (const mark of "abc") {
        ids.unshift((await status((await ok(GRIDS, square(2))).id, 50)).id);
        for (const end of "01") {
          const options = { jobId: `${EVERYONE}-${end.padStart(32, mark)}`, timestamp: Date.now() - 3600e3 };
          await store((jobs) => jobs.specs.add("spec", { version: 1 }, options));
        }
      }
      const first = (await get(`${GRIDS}?limit=2`)).json();
      const rest = (await get(`${GRIDS}?limit=1&cursor=${first.next_cursor}`)).json();
      expect([first.jobs.map(({ id }) => id), rest]).toEqual([ids.slice(0, 2), { jobs: [await status(ids[2])] }]);
      await store((jobs) => jobs.sweep(86400e3), 50_000);
      expect(await store((jobs) => jobs.ids())).toEqual(ids.toReversed().map((id) => `${EVERYONE}-${id}`));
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
