// A page of the manual as HTML, so that the explorer can link to the pages of the version that is running.
import { Marked } from "marked";

/** The anchor that GitHub gives a heading, which the links between the pages use. */
const anchorOf = (heading: string): string =>
  heading
    .toLowerCase()
    .replace(/[^\p{L}\p{N} _-]/gu, "")
    .replaceAll(" ", "-");

const markdown = new Marked({
  renderer: {
    heading({ tokens, depth, text }) {
      return `<h${depth} id="${anchorOf(text)}">${this.parser.parseInline(tokens)}</h${depth}>\n`;
    },
  },
});

/** `page` is our own Markdown, never a user's. `home` is the relative path from the page to the explorer. */
export const manualPage = (page: string, home: string): string => `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>fmode-flyby manual</title>
<link rel="icon" href="data:,">
<link rel="stylesheet" href="${home}explorer/manual.css">
<nav><a href="${home}manual/">Manual</a> <a href="${home}">Explorer</a> <a href="${home}docs">API reference</a></nav>
${markdown.parse(page, { async: false })}`;
