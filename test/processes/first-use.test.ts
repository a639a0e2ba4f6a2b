// A first use needs modules that no other test has touched, and each file of this folder has its own.
import { expect, test } from "vitest";
import { useApp } from "../support/app.js";

const { ok } = useApp();

test("the event loop turns between the stars of an equation of state that is used for the first time", async () => {
  let [turns, done] = [0, false];
  const count = () => done || (turns++, setImmediate(count));
  count();
  await ok("/v1/stars/resolve", { mass: 1.4, eos: "H4" }).finally(() => (done = true));
  expect(turns).toBeGreaterThan(50);
});
