// What HTTP itself asks of the service: negotiation, CORS, clients that hang up, unreadable requests and shutdown.
import dns from "node:dns";
import { once } from "node:events";
import { connect } from "node:net";
import { text } from "node:stream/consumers";
import { pino } from "pino";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { buildApp } from "../../routes/app.js";
import { headersOf } from "../../routes/answers/headers.js";
import { listen } from "../../routes/plugins/listen.js";
import { readConfig } from "../../src/service/config.js";
import { expectProblem, PAPER, useApp } from "../support/app.js";
import { eventually, scratchFolder } from "../support/processes.js";

const SHORT = { ...PAPER, start_time: 0, duration: 0.001 };
const SITE = "https://lab.example";
const { app, get, post } = useApp({ HOST: "0.0.0.0", ALLOWED_ORIGINS: SITE });
const folder = scratchFolder();

describe("Accept", () => {
  test.each([
    ["/batch", "application/x-ndjson, application/octet-stream;q=0.1", "application/x-ndjson"],
    ["/batch", "application/x-ndjson;q=0.1, application/octet-stream", "application/octet-stream"],
    ["/batch", "application/json, application/octet-stream;q=0.1", "application/x-ndjson"],
    ["", "text/plain, application/json, */*", "application/json"],
    ["", "text/plain; charset=utf-8", "text/plain"],
    ["", "application/x-npy, */*", "application/x-npy"],
    ["", "application/octet-stream;q=0.1, */*", "application/json"],
    ["", "application/json;q=0, */*", "application/octet-stream"],
    ["", "text/*", "text/plain"],
    ["", "text/html,application/xml;q=0.9,image/webp,*/*;q=0.8", "application/json"],
    ["", "audio/ogg", "application/json"],
  ])("/v1/waveforms%s with %s gives %s, and says that it varies", async (path, accept, type) => {
    // The third answer comes by the short way of a repeated request.
    for (let round = 0; round < 3; round++) {
      const { headers } = await post(`/v1/waveforms${path}`, path ? { requests: [SHORT] } : SHORT, { accept });
      expect([headers["content-type"].split(";")[0], headers.vary]).toEqual([type, "Origin, Accept"]);
    }
  });
});

test("the messages of many warnings fit the 4 KiB of headers that a proxy takes, and each keeps its place", () => {
  const warnings = Array.from({ length: 12 }, (_, j) => ({ code: `w${j}`, message: `${j} ${"é".repeat(100)}` }));
  const headers = headersOf({ body: new Uint8Array(), format: "binary", facts: { warnings } });
  expect(JSON.stringify(headers).length).toBeLessThan(3500);
  const messages = JSON.parse(decodeURIComponent(headers["x-warning-messages"]));
  expect([messages.length, messages[0], messages[11]]).toEqual([12, warnings[0].message, "See the JSON answer."]);
});

describe("on every address and with no keys, as in the image", () => {
  const preflight = (origin) =>
    app().inject({
      method: "OPTIONS",
      url: "/v1/waveforms",
      headers: { origin, "access-control-request-method": "POST", "access-control-request-headers": "content-type" },
    });

  test.each([
    ["another site", { host: "localhost:3000", origin: "https://evil.example" }],
    ["another address", { host: "192.0.2.7:3000", origin: "http://192.0.2.8:3000" }],
    ["a rebound name", { host: "evil.example:3000", origin: "http://evil.example:3000" }],
  ])("the page of %s is refused", async (_, headers) => {
    const answer = await post("/v1/passages", PAPER, headers);
    expectProblem(answer, 403, "foreign_origin", "Origin", "ALLOWED_ORIGINS");
    expect(answer.headers["access-control-allow-origin"]).toBeUndefined();
    expect((await preflight(headers.origin)).headers["access-control-allow-origin"]).toBeUndefined();
  });

  test.each(["192.0.2.7:3000", "[2001:db8::7]:3000"])("the explorer at %s is served", async (host) => {
    // A proxy may drop the port.
    for (const named of [host, host.replace(":3000", "")]) {
      expect((await post("/v1/passages", PAPER, { host: named, origin: `http://${host}` })).statusCode).toBe(200);
    }
  });

  test("a listed site passes its preflight, and can read an answer's headers and an error", async () => {
    expect(await preflight(SITE)).toMatchObject({
      statusCode: 204,
      headers: {
        "access-control-allow-origin": SITE,
        "access-control-allow-methods": expect.stringContaining("POST"),
        "access-control-allow-headers": "content-type",
      },
    });
    const { headers } = await post("/v1/waveforms?format=binary", SHORT, { origin: SITE });
    expect(headers).toMatchObject({ "access-control-allow-origin": SITE, "access-control-expose-headers": "*" });
    expect((await get("/nowhere", { origin: SITE })).headers["access-control-allow-origin"]).toBe(SITE);
  });
});

describe("on a socket", () => {
  const BODY = JSON.stringify(SHORT);
  const HEAD = `POST /v1/modes?key=secret HTTP/1.1\r\nHost: localhost\r\nConnection: close\r\nContent-Type: application/json\r\nContent-Length: ${BODY.length}\r\n\r\n`;

  async function listening(host = "127.0.0.1") {
    const lines = [];
    const log = pino({}, { write: (line) => lines.push(JSON.parse(line)) });
    const app = await buildApp(readConfig({ DATA_DIR: folder() }), log);
    onTestFinished(() => app.close());
    const arrived = new Promise((resolve) => app.addHook("preHandler", async () => resolve()));
    return { app, lines, arrived, port: new URL(await listen(app, host, 0)).port };
  }

  test("a client that hangs up, while it sends or while it waits, is logged and counted as 499", async () => {
    const { app, lines, port } = await listening();
    for (const sent of [HEAD, HEAD + BODY]) {
      const socket = connect(port, "127.0.0.1");
      socket.write(sent);
      await once(app.server, "request");
      socket.destroy();
    }
    await eventually(() => expect(lines.flatMap(({ status }) => status ?? [])).toEqual([499, 499]));
    expect(JSON.stringify(lines)).not.toContain("secret");
    expect((await app.inject("/metrics")).body).toContain('_count{method="POST",route="/v1/modes",status="499"} 2');
  });

  test("17 KiB of headers, and text that is no HTTP, get a problem", async () => {
    const { port } = await listening();
    for (const [sent, status, code] of [
      [`GET /healthz HTTP/1.1\r\nCookie: ${"x".repeat(17 * 1024)}\r\n\r\n`, 431, "headers_too_large"],
      ["hello\r\n\r\n", 400, "malformed_request"],
    ]) {
      const socket = connect(port, "127.0.0.1");
      socket.write(sent);
      const [head, body] = (await text(socket)).split("\r\n\r\n");
      expect(head).toMatch(new RegExp(`^HTTP/1.1 ${status} .*application/problem\\+json`, "s"));
      expect(JSON.parse(body)).toMatchObject({ status, code });
    }
  });

  // macOS has no 127.0.0.2 by default.
  test.skipIf(process.platform === "darwin")("a request to localhost's second address outlasts a close", async () => {
    const { lookup } = dns;
    const addresses = ["127.0.0.1", "127.0.0.2"].map((address) => ({ address, family: 4 }));
    const spy = vi.spyOn(dns, "lookup").mockImplementation((host, ...rest) => {
      if (host === "localhost" && rest[0].all) rest[1](null, addresses);
      else lookup(host === "localhost" ? addresses[0].address : host, ...rest);
    });
    onTestFinished(() => spy.mockRestore());
    const { app, arrived, port } = await listening("localhost");
    const socket = connect(port, "127.0.0.2");
    socket.write(HEAD + BODY);
    await arrived;
    const [answer] = await Promise.all([text(socket), app.close()]);
    expect(answer).toMatch(/^HTTP\/1.1 200 .*"q2"/s);
  });
});
