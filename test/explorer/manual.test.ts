import { readFileSync } from "node:fs";
import { parseHTML } from "linkedom";
import { expect, test } from "vitest";
import { useApp } from "../support/app.js";

const { get } = useApp({ API_KEYS: "not-needed-for-the-manual" });

async function linksOf(path) {
  const { document } = parseHTML((await get(path)).body);
  return [...document.querySelectorAll("a, link[rel=stylesheet], img")].map(
    (link) => new URL(link.getAttribute("href") ?? link.getAttribute("src"), `http://own${path}`),
  );
}

test("the explorer links to the paper, and to pages and headings of the manual that are there", async () => {
  const links = await linksOf("/");
  expect(links.map(String)).toEqual(expect.arrayContaining(["https://arxiv.org/abs/2101.10963", "http://own/manual/"]));
  for (const { pathname, hash } of links.filter((link) => link.pathname.startsWith("/manual/"))) {
    expect((await get(pathname)).body, pathname + hash).toContain(hash ? ` id="${hash.slice(1)}"` : "<h1");
  }
});

test("a page of the manual finds its style, and its pictures are the files", async () => {
  for (const path of ["/manual/", "/manual/docs/plots.md"]) {
    expect((await linksOf(path))[0].pathname).toBe("/explorer/manual.css");
  }
  const { rawPayload, headers } = await get("/manual/docs/images/models.png");
  expect([headers["content-type"], rawPayload.equals(readFileSync("docs/images/models.png"))]).toEqual([
    "image/png",
    true,
  ]);
});

test.each(["package.json", "docs/figures.ts", "docs/none.md", "docs/images/..%2F..%2Fpackage.json"])(
  "%s is no page of the manual",
  async (path) => expect((await get(`/manual/${path}`)).statusCode).toBe(404),
);
