import type { Answer } from "../formats/answer.js";

/** A plot as a file. The libraries that draw take half a second to load, so each is loaded at its first use. */
export async function pictureAnswer(svg: string, format: "svg" | "png", name: string): Promise<Answer> {
  const body =
    format === "svg" ? new TextEncoder().encode(svg) : await (await import("../plots/png.js")).encodePng(svg);
  return { body, format, name };
}
