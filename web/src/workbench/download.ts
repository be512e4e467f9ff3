// Files that the page hands to the user.
import type { Result } from "../data/result";
import { html } from "../ui/dom";
import { request } from "./api";
import { methods } from "./policies";
import { attempt } from "./shell/dialog";
import type { State } from "./store";

/** The scenario's name, fit to begin a file's. */
export const stemOf = ({ path, name }: State): string =>
  (path?.replace(/^.*\/|\.toml$/g, "") ?? name).replace(/[^\p{L}\p{N}_]+/gu, "-");

export function saveFile(name: string, type: string, content: string): void {
  const href = URL.createObjectURL(new Blob([content], { type }));
  html("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** Saves the page that --report would write for this result. */
export function saveReport(name: string, result: Result): void {
  void attempt("The report cannot be made", async () => {
    const page = await request<{ html: string }>("report");
    // In JSON "<" occurs only within strings, where its escape cannot end the script element.
    const json = JSON.stringify({ reports: [{ name, result }], methods }).replaceAll("<", "\\u003c");
    saveFile(`${name.replace(/^.*\//, "")}.html`, "text/html", page.html.replace("@@RESULTS@@", () => json));
  });
}
