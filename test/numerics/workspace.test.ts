import { execFileSync } from "node:child_process";
import { expect, test } from "vitest";
import { withArrays } from "../../src/numerics/workspace.js";

const MIB = 2 ** 17;

test("nested loans do not overlap, and are given back even after an error", () => {
  const address = () => withArrays([10], (_, [array]) => array.byteOffset);
  const before = address();
  withArrays([100], (_, [outer]) => expect(address()).toBeGreaterThanOrEqual(outer.byteOffset + outer.byteLength));
  expect(() => withArrays([100], () => JSON.parse("{"))).toThrow();
  expect(address()).toBe(before);
});

test("a loop of large nested loans keeps using the same memories", () => {
  const memories = new Set();
  for (let round = 0; round < 5; round++) {
    withArrays([200 * MIB], (_, [outer]) =>
      withArrays([100 * MIB], (_, [inner]) => memories.add(outer.buffer).add(inner.buffer)),
    );
  }
  expect(memories.size).toBe(2);
});

test("work too large for WebAssembly is refused with its size, and small work goes on", () => {
  expect(() => withArrays([3000 * MIB], () => 0)).toThrow(/4096 MiB.*limit is 2048 MiB.*fewer samples/);
  expect(withArrays([3], (_, [array]) => array.length)).toBe(3);
});

test("the memory of one large piece of work goes back to the system", () => {
  const script = `import("./dist/src/numerics/workspace.js").then(async ({ withArrays }) => {
    withArrays([${150 * MIB}], (_, [array]) => void array.fill(1));
    const peak = process.memoryUsage.rss();
    for (let round = 0; round < 50 && peak - process.memoryUsage.rss() < 1.4e8; round++) {
      await new Promise((resolve) => setTimeout(resolve, 20));
      gc();
    }
    console.log(String(peak - process.memoryUsage.rss()));
  })`;
  expect(Number(execFileSync(process.execPath, ["--expose-gc", "-e", script]))).toBeGreaterThan(1.4e8);
});
