import fc from "fast-check";
import { expect, test } from "vitest";
import { chunkCountFor } from "../../src/chunks/chunk.js";
import { decimalsOf } from "../../src/chunks/decimal.js";
import { jsonPieces, LazyList } from "../../src/chunks/json-stream.js";
import { gatherRows, packChunk, packedBytes, rowCount, unpackChunk } from "../../src/chunks/packing.js";
import { addChunks, emptyTable, labelOf, messagesOf } from "../../src/chunks/table.js";
import { evenSample } from "../../src/chunks/timing.js";

test("rows come back bit for bit, however they are dealt to chunks, and take no more room than was promised", () => {
  const row = fc.record({
    numbers: fc.array(fc.double(), { maxLength: 3 }),
    label: fc.constantFrom("", "plunge", '"é\n'),
    turn: fc.nat(),
  });
  const property = fc.property(
    fc.array(row, { minLength: 1, maxLength: 40 }),
    fc.integer({ min: 1, max: 5 }),
    (given, count) => {
      const rows = given.map((fields, item) => ({ ...fields, item, messages: { [fields.label]: `${item}` } }));
      const dealt = rows.toSorted((a, b) => a.turn - b.turn);
      const chunks = Array.from({ length: count }, (_, index) => dealt.filter(({ turn }) => turn % count === index));
      const packed = chunks.map((chunk) => packChunk(gatherRows(chunk, 3, "0.3")));
      expect(packed.map(rowCount)).toEqual(chunks.map(({ length }) => length));
      expect(Buffer.concat(packed).length).toBeLessThan(packedBytes(rows.length, 3, count));

      const table = emptyTable(rows.length, 3);
      // A store hands its bytes back at any offset.
      addChunks(
        table,
        packed.map((bytes) => unpackChunk(Buffer.concat([Buffer.of(0), bytes]).subarray(1))),
      );
      expect(rows.map(({ item }) => [labelOf(table, item), ...table.columns.map((column) => column[item])])).toEqual(
        rows.map(({ label, numbers }) => [label, ...[0, 1, 2].map((place) => numbers[place] ?? NaN)]),
      );
      const firsts = rows.filter(({ label, item }) => rows.findIndex((other) => other.label === label) === item);
      expect(Object.entries(messagesOf(table))).toEqual(firsts.map(({ label, item }) => [label, `${item}`]));
    },
  );
  fc.assert(property, { seed: 3, numRuns: 30 });
});

test("a chunk that format 3 stored still opens", () => {
  const rows = unpackChunk(
    Buffer.from(
      "AgAAAAIAAAAAAAAAAADgPwAAAAAAAAjAAAAAAAAA+H8AAAAAAAD4f2NnYGD4/f//fwYGBgZGILtaKScxKTWnWMkqWklJR6kgpzQvPVUpVkcpN7W4ODE9tVjJqhomahVtpKPkWaIA4RbrKcXW6igVZFQWZyYXK1kpGegZK9UCAA==",
      "base64",
    ),
  );
  expect(rows).toEqual({
    items: Int32Array.of(7, 2),
    numbers: Float64Array.of(0.5, -3, NaN, NaN),
    labelIndex: Int32Array.of(0, 1),
    labels: ["", "plunge"],
    messages: { plunge: [2, "It plunges."] },
    physics: "0.3",
  });
});

test("doubles are printed letter for letter as JSON.stringify prints them", () => {
  const neighbours = (value) => [-1n, 0n, 1n].map((step) => new BigInt64Array(Float64Array.of(value).buffer)[0] + step);
  const powers = Array.from({ length: 2100 }, (_, j) => [2 ** (j - 1075), Number(`${j % 99}e${(j % 640) - 326}`)]);
  const edges = new Float64Array(BigInt64Array.from(powers.flat().flatMap(neighbours)).buffer);
  const random = fc.sample(fc.oneof(fc.double(), fc.float({ min: -1e6, max: 1e6 }), fc.maxSafeInteger()), {
    seed: 5,
    numRuns: 3000,
  });
  for (const values of [edges, Float64Array.from(random), Int32Array.from(random), Float64Array.of(-0, NaN, 0.1)])
    expect(decimalsOf(values).split(",")).toEqual(Array.from(values, (value) => JSON.stringify(value)));
});

test("JSON in pieces is the JSON of the whole", () => {
  const numbers = Array.from({ length: 4500 }, (_, j) => (j % 7 ? 1 / j : NaN));
  const sparse = (j) => (j > 2100 && j % 2 ? { j } : undefined);
  const rest = { none: [], absent: undefined, text: ['"\ud800'], nested: [{ a: null }] };
  const lazy = { a: Float64Array.from(numbers), b: new LazyList(3000, sparse), c: new LazyList(9, sparse), ...rest };
  const plain = { a: numbers, b: Array.from({ length: 3000 }, (_, j) => sparse(j)).filter(Boolean), c: [], ...rest };
  expect([...jsonPieces(lazy)].join("")).toBe(JSON.stringify(plain));
});

test.each([
  ["a moment's work", [0, 10, 10], 1],
  ["a fifth of a second each", [10, 10, 1e6], 50],
  ["at most 128 KiB each", [0, 2 ** 20, 1e6], 64],
  ["no more than its parts", [10, 10, 7], 7],
  ["no more than a thousand", [1e4, 10, 1e6], 1000],
])("a job's chunks: %s", (_, job, count) => expect(chunkCountFor(...job)).toBe(count));

test("the first few of an even sample reach every quarter of a job", () => {
  const quarters = evenSample(1e6, 100).map((item) => Math.floor(item / 250_000));
  expect(new Set(quarters.slice(0, 5))).toEqual(new Set([0, 1, 2, 3]));
});
