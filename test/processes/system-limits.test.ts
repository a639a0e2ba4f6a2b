// The service and the command under the limits that a batch system or a shared node sets.
import { once } from "node:events";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { connect } from "node:net";
import { join } from "node:path";
import { afterEach, describe, expect, test } from "vitest";
import { snr, waveform } from "../../src/index.js";
import { PAPER } from "../support/app.js";
import { GRIDS, square } from "../support/grids.js";
import { eventually, useProcesses } from "../support/processes.js";

const { run, listening, serve, folder } = useProcesses(afterEach);
const SNR = { ...PAPER, detectors: ["H1"] };

const limited = (limit, words, env) =>
  run("sh", ["-c", `ulimit ${limit} && exec "$0" dist/bundle/main.js ${words}`, process.execPath], env);
const serveLimited = (limit, env) => listening(limited(limit, "serve", { PORT: "0", DATA_DIR: folder(), ...env }));

describe.runIf(process.platform === "linux")("on Linux", () => {
  test("under ulimit -v of 8 GB the service gives waveforms, SNRs, files and a grid, and stops cleanly", async () => {
    const api = await serveLimited("-v 8000000");
    expect((await api.json("/v1/waveforms", { body: PAPER })).plus).toEqual([...waveform(PAPER).plus]);
    expect((await api.json("/v1/snr", { body: SNR })).network_snr).toBe(snr(SNR).network_snr);
    for (const format of ["png", "hdf5"]) {
      expect((await api.call(`/v1/waveforms?format=${format}`, { body: PAPER })).status).toBe(200);
    }
    const { id } = await api.json(GRIDS, { body: square(2) });
    expect((await api.json(`${GRIDS}/${id}?wait=50`)).status).toBe("completed");
    expect(await api.stop()).toBe(0);
  }, 180_000);

  test("under that cap a private service writes no file, idles under 130 MB and ends with its parent", async () => {
    const TMPDIR = folder();
    const api = await listening(limited("-v 8000000", "serve --child", { PORT: "0", TMPDIR }));
    for (let call = 1; call <= 100; call++) {
      const body = { ...PAPER, distance: call, delta_f: 0.25, f_max: 4096 };
      await (await api.call("/v1/waveforms/frequency?format=binary", { body })).arrayBuffer();
    }
    const [, bytes] = /^fmode_resident_memory_bytes (\d+)/m.exec(await (await api.call("/metrics")).text());
    expect(bytes / 1e6).toBeLessThan(130);
    const { id } = await api.json(GRIDS, { body: square(2) });
    expect((await api.json(`${GRIDS}/${id}?wait=50`)).status).toBe("completed");
    expect(readdirSync(TMPDIR)).toEqual([]);
    api.stdin.end();
    expect(await api.exited).toBe(0);
  });

  test("under that cap the command writes its answer, and keeps its exit status", async () => {
    const file = join(folder(), "request.json");
    writeFileSync(file, JSON.stringify(SNR));
    const command = limited("-v 8000000", `snr - < ${file} 2>/dev/null`);
    await command.closed;
    expect(JSON.parse(command.output).network_snr).toBe(snr(SNR).network_snr);
    expect(await limited("-v 8000000", `snr ${file} --eccentricity 7`).exited).toBe(2);
  });

  test("what does not fit under a cap is refused with its name, and a kill leaves no process", async () => {
    const api = await serveLimited("-v 1500000", { POOL_THREADS: "16" });
    const answers = await Promise.all(Array.from({ length: 16 }, () => api.json("/v1/snr", { body: SNR })));
    const detail = expect.stringContaining("1500000 kB (`ulimit -v`)");
    expect(answers).toContainEqual(expect.objectContaining({ status: 503, code: "out_of_memory", detail }));
    expect((await api.json("/v1/snr", { body: SNR })).network_snr).toBeGreaterThan(0);
    await api.stop("SIGKILL");
    await eventually(() => expect(api.call("/healthz")).rejects.toThrow());
  });

  // With no file left a thread cannot start. With three it starts, and cannot load its code. With six it sometimes can.
  test.each([0, 3])("with %i files left to open, a plot gets a 503, and later its answer", async (left) => {
    const api = await serveLimited("-n 200");
    const plot = () => api.call("/v1/waveforms?format=png", { body: PAPER });
    const openFiles = () => readdirSync(`/proc/${api.pid}/fd`).length;
    await api.json("/healthz");
    const before = openFiles();
    const idle = Array.from({ length: 200 - before - left }, () => connect(new URL(api.url).port, "127.0.0.1"));
    await eventually(() => expect(openFiles()).toBe(200 - left));
    const refused = await plot();
    expect([refused.status, refused.headers.get("retry-after")]).toEqual([503, "1"]);
    expect(await refused.json()).toMatchObject({
      code: "thread_unavailable",
      detail: expect.stringContaining("ulimit -n"),
    });
    await Promise.all(idle.map((socket) => once(socket.end(), "close")));
    expect((await plot()).status).toBe(200);
  });

  test("every thread has the priority of the process, so that a busy neighbour cannot starve it", async () => {
    const api = await serve();
    await api.json("/v1/snr", { body: SNR });
    const niceOf = (task) => readFileSync(`/proc/${api.pid}/task/${task}/stat`, "utf8").split(") ")[1].split(" ")[16];
    expect(new Set(readdirSync(`/proc/${api.pid}/task`).map(niceOf)).size).toBe(1);
  });
});
