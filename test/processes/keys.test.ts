// What API keys mean for jobs and for the log. Both open the embedded queue, which takes seconds.
import { expect, test } from "vitest";
import { expectProblem, PAPER, useApp } from "../support/app.js";
import { GRIDS, square } from "../support/grids.js";
import { eventually, useProcesses } from "../support/processes.js";

const as = (key) => ({ authorization: `Bearer ${key}` });
const { app, get, post } = useApp({ API_KEYS: "first-secret, second-secret", WORKER_THREADS: "0" });
const { serve } = useProcesses();

test("a caller sees and cancels only its own jobs, and has its own idempotency keys", async () => {
  const [first, second] = [as("first-secret"), as("second-secret")];
  const { id } = (await post(GRIDS, square(2), { ...first, "idempotency-key": "k" })).json();
  const other = (await post(GRIDS, square(3), { ...second, "idempotency-key": "k" })).json();
  expect((await get(GRIDS, second)).json().jobs.map((job) => job.id)).toEqual([other.id]);
  for (const [method, suffix] of [
    ["GET", ""],
    ["GET", "/result"],
    ["DELETE", ""],
  ]) {
    expectProblem(
      await app().inject({ method, url: `${GRIDS}/${id}${suffix}`, headers: second }),
      404,
      "not_found",
      "id",
    );
  }
  expect((await get(`${GRIDS}/${id}`, first)).json().status).toBe("queued");
  expect((await app().inject({ method: "DELETE", url: `${GRIDS}/${id}`, headers: first })).json().status).toBe(
    "cancelled",
  );
});

test("the log never holds a key", async () => {
  const api = await serve({ API_KEYS: "right-secret", LOG_LEVEL: "trace", WORKER_THREADS: "0" });
  await api.call("/v1/passages?key=right-secret", { body: PAPER, headers: as("wrong-secret") });
  await api.call(GRIDS, { body: square(2), headers: as("right-secret") });
  await eventually(() => expect(api.output).toContain('"status":202'));
  expect(api.output).not.toMatch(/secret|beyond loopback/);
});
