import { execFileSync } from "node:child_process";
import { inflateSync } from "node:zlib";
import { expect, test } from "vitest";
import { encodePng } from "../../src/plots/png.js";

const page = (width, height, content) =>
  `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}"><rect width="${width}" height="${height}" fill="white"/>${content}</svg>`;

/** Bit by bit, from the polynomial that the PNG standard gives. */
function crc32(bytes) {
  let sum = ~0;
  for (const byte of bytes) {
    sum ^= byte;
    for (let bit = 0; bit < 8; bit++) sum = (sum >>> 1) ^ (sum & 1 ? 0xedb88320 : 0);
  }
  return ~sum >>> 0;
}

/** Reads a PNG of unfiltered RGBA rows, and checks each chunk's sum. */
function decode(bytes) {
  const file = Buffer.from(bytes);
  const chunks = {};
  for (let at = 8; at < file.length; at += 12 + file.readUInt32BE(at)) {
    const body = file.subarray(at + 4, at + 8 + file.readUInt32BE(at));
    expect(file.readUInt32BE(at + 4 + body.length)).toBe(crc32(body));
    chunks[body.toString("latin1", 0, 4)] = body.subarray(4);
  }
  const [width, height, rows] = [chunks.IHDR.readUInt32BE(0), chunks.IHDR.readUInt32BE(4), inflateSync(chunks.IDAT)];
  expect(rows.length).toBe(height * (4 * width + 1));
  const colourAt = (x, y) => rows.readUInt32BE(y * (4 * width + 1) + 1 + 4 * x);
  return { width, height, colourAt };
}

test("a picture of several bands has every row in its place, at three dots to a pixel", async () => {
  const shade = (y) => 1 + 4099 * y;
  const stripes = Array.from(
    { length: 401 },
    (_, y) => `<path d="M1,${y}h1500v1H1z" fill="#${shade(y).toString(16).padStart(6, "0")}"/>`,
  );
  const { width, height, colourAt } = decode(await encodePng(page(1501, 401, stripes.join(""))));
  expect([width, height]).toEqual([4503, 1203]);
  const rows = [...Array(height).keys()];
  expect(rows.map((y) => [colourAt(2, y), colourAt(3, y), colourAt(4502, y)])).toEqual(
    rows.map((y) => [0xffffffff, ...Array(2).fill(256 * shade(Math.floor(y / 3)) + 255)]),
  );
});

test("a PNG is made by a Node that has no zlib.crc32, as 22.0 and 22.1 have none", () => {
  const script = `delete require("node:zlib").crc32;
    import("./dist/src/plots/png.js").then(async ({ encodePng }) => process.stdout.write(await encodePng(process.argv[1])));`;
  const { width, colourAt } = decode(execFileSync(process.execPath, ["-e", script, page(2, 2, "")]));
  expect([width, colourAt(5, 5)]).toEqual([6, 0xffffffff]);
});

test("a panic of the renderer is an exception, and spoils no other picture", async () => {
  const sound = page(60, 20, '<text y="15">M☉</text>');
  const farOutsideItsClip = page(
    60,
    20,
    '<clipPath id="c"><rect width="60" height="20"/></clipPath><g clip-path="url(#c)"><path d="M0,9000l60,50" stroke="red"/></g>',
  );
  const before = await encodePng(sound);
  expect(before).not.toEqual(await encodePng(page(60, 20, "")));
  const [during, fault] = await Promise.allSettled([encodePng(sound), encodePng(farOutsideItsClip)]);
  expect(fault.reason).toBeInstanceOf(WebAssembly.RuntimeError);
  expect([during.value, await encodePng(sound)]).toEqual([before, before]);
});
