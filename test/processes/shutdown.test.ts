import { once } from "node:events";
import { connect } from "node:net";
import { afterEach, expect, test } from "vitest";
import { PAPER } from "../support/app.js";
import { GRIDS, square } from "../support/grids.js";
import { eventually, useProcesses } from "../support/processes.js";
import { expectReady, PATIENT, submit } from "../support/queue.js";

const { run, listening, serve, folder } = useProcesses(afterEach);

const rawSocket = async ({ url }, text) => {
  const socket = connect(new URL(url).port, "127.0.0.1").on("error", () => undefined);
  await once(socket, "connect");
  socket.write(text);
  return socket.resume();
};

test(
  "SIGTERM to npm start finishes requests, ends long polls, hands chunks back and leaves no process",
  PATIENT,
  async () => {
    const DATA_DIR = folder();
    // The scripts before start only build, which the other tests must not see half done.
    const npm = run("npm", ["start", "--ignore-scripts"], { PORT: "0", DATA_DIR, SHUTDOWN_SECONDS: "600" });
    const api = await listening(npm);
    const pid = Number(/"pid":(\d+)/.exec(api.output)[1]);
    const id = await submit(api, square(700));
    await once(await rawSocket(api, "GET /healthz HTTP/1.1\r\nHost: localhost\r\n\r\n"), "data");
    await rawSocket(api, "");
    const poll = api.json(`${GRIDS}/${id}?wait=600`);
    const heavy = { ...PAPER, radiation_reaction: false, max_passages: 100, delta_f: 0.02, f_max: 4096 };
    const inFlight = api.call("/v1/waveforms/frequency?format=binary", { body: heavy });
    await eventually(async () => expect(await (await api.call("/metrics")).text()).toContain("fmode_pool_depth 1"));

    const exited = npm.stop();
    expect((await (await inFlight).arrayBuffer()).byteLength).toBe(204_801 * 32);
    expect((await poll).status).toBe("running");
    // With 600 s of grace, an exit at all shows that the idle connections did not hold it up.
    expect(await exited).toBe(0);
    expect(() => process.kill(pid, 0)).toThrow("ESRCH");

    const next = await serve({ DATA_DIR, WORKER_THREADS: "0" });
    await expectReady(next);
    expect((await next.json(`${GRIDS}/${id}`)).status).not.toBe("failed");
    expect(await (await next.call("/metrics")).text()).toContain('fmode_queue_depth{state="active"} 0');
  },
);

test("a client that never finishes its request is cut off after SHUTDOWN_SECONDS", PATIENT, async () => {
  const api = await serve({ SHUTDOWN_SECONDS: "1", WORKER_THREADS: "0" });
  const socket = await rawSocket(
    api,
    "POST /v1/waveforms HTTP/1.1\r\nHost: localhost\r\nContent-Type: application/json\r\nContent-Length: 99\r\nExpect: 100-continue\r\n\r\n",
  );
  // "100 Continue" shows that the request is in flight.
  await once(socket, "data");
  expect(await api.stop()).toBe(0);
});
