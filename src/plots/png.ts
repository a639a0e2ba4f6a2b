// From SVG to PNG. The renderer is resvg in WebAssembly, where a fault is an exception: in native code it would abort
// the process. A picture is drawn and compressed a band at a time, since the tallest would take 600 MB whole.
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { buffer } from "node:stream/consumers";
import { pipeline } from "node:stream/promises";
import { createDeflate, gzipSync } from "node:zlib";
import type * as Renderer from "@resvg/resvg-wasm";

type Drawing = InstanceType<typeof Renderer.Resvg>;

/** A CSS pixel has this many dots across, which gives about 300 dots an inch. */
const ZOOM = 3;
const BYTES_PER_DOT = 4;
const BAND_BYTES = 8 * 2 ** 20;
const SIGNATURE = [0x89, 0x50, 0x4e, 0x47, 0x0d, 0x0a, 0x1a, 0x0a];
/** A dot has eight bits each of red, green, blue and alpha. The rows are deflated, and not interlaced. */
const PIXEL_FORMAT = [8, 6, 0, 0, 0];

const packageFile = (name: string): Buffer<ArrayBuffer> => readFileSync(createRequire(import.meta.url).resolve(name));
/** The font comes with the package, so that text shows on a machine that has none. */
const FONT = packageFile("dejavu-fonts-ttf/ttf/DejaVuSans.ttf");
const RENDERER_CODE = new WebAssembly.Module(packageFile("@resvg/resvg-wasm/index_bg.wasm"));

/**
 * An instance cannot be trusted after a fault, and never gives memory back, so each picture has its own. The package
 * holds one instance for as long as it is loaded, so it is loaded anew.
 */
async function freshRenderer(): Promise<typeof Renderer> {
  const require = createRequire(import.meta.url);
  const path = require.resolve("@resvg/resvg-wasm");
  const renderer = require(path) as typeof Renderer;
  Reflect.deleteProperty(require.cache, path);
  await renderer.initWasm(RENDERER_CODE);
  return renderer;
}

/** The rows of dots from top to bottom, each after the 0 that says it is not filtered. */
function* bandsOf(drawing: Drawing, width: number, height: number): Generator<Uint8Array> {
  const rowBytes = width * ZOOM * BYTES_PER_DOT;
  const bandHeight = Math.ceil(BAND_BYTES / (rowBytes * ZOOM));
  const box = drawing.getBBox();
  if (!box) throw new Error("The picture is empty.");
  for (let y = 0; y < height; y += bandHeight) {
    drawing.cropByBBox(Object.assign(box, { x: 0, y, width, height: Math.min(bandHeight, height - y) }));
    const image = drawing.render();
    const { pixels, height: rows } = image;
    image.free();
    const band = new Uint8Array(rows * (rowBytes + 1));
    for (let row = 0; row < rows; row++) {
      band.set(pixels.subarray(row * rowBytes, (row + 1) * rowBytes), row * (rowBytes + 1) + 1);
    }
    yield band;
  }
  box.free();
}

const bigEndian = (value: number): number[] => [24, 16, 8, 0].map((shift) => (value >>> shift) & 0xff);

/** Node 22.0 and 22.1 have no `zlib.crc32`, so the sum is read from a gzip file's trailer (RFC 1952, section 2.3). */
function crc32(bytes: Uint8Array): number {
  const file = gzipSync(bytes, { level: 0 });
  return file.readUInt32LE(file.length - 8);
}

/** One chunk of a PNG file: its length, type, data and checksum. */
function chunk(type: string, data: Uint8Array | number[]): Buffer {
  const body = Buffer.concat([Buffer.from(type), Buffer.from(data)]);
  return Buffer.concat([Buffer.from(bigEndian(data.length)), body, Buffer.from(bigEndian(crc32(body)))]);
}

/** Renders the SVG of a `Figure`, which is opaque and a whole number of pixels wide and high, as a PNG file. */
export async function encodePng(svg: string): Promise<Uint8Array> {
  const { Resvg } = await freshRenderer();
  const font = { fontBuffers: [FONT], defaultFontFamily: "DejaVu Sans" };
  const drawing = new Resvg(svg, { font, fitTo: { mode: "zoom", value: ZOOM } });
  const { width, height } = drawing;
  const dots = await pipeline(bandsOf(drawing, width, height), createDeflate(), buffer);
  const header = chunk("IHDR", [...bigEndian(width * ZOOM), ...bigEndian(height * ZOOM), ...PIXEL_FORMAT]);
  // Node may pool a Buffer's memory, so the file is copied into an array that can be transferred between threads.
  return new Uint8Array(Buffer.concat([Buffer.from(SIGNATURE), header, chunk("IDAT", dots), chunk("IEND", [])]));
}
