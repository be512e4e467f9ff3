// The report page: shows the results that the program wrote into it.
import { styleMethods } from "./chart/style";
import { parseExactly } from "./data/json";
import type { Result } from "./data/result";
import { renderResult } from "./render";
import { Choice } from "./ui/controls";
import { html } from "./ui/dom";

interface Report {
  name?: string;
  result: Result;
}

function embeddedReports(): Report[] {
  const text = document.getElementById("results")?.textContent ?? "";
  const content = parseExactly(text) as Result | { reports: Report[]; methods?: string[] };
  if ("reports" in content) styleMethods(content.methods ?? []);
  return "reports" in content ? content.reports : [{ result: content }];
}

const choice = new Choice("Result", embeddedReports(), ({ name }) => name ?? "");
const container = html("div");

function show() {
  const { name, result } = choice.value;
  renderResult(container, result, name);
  document.title = `${name ?? container.querySelector("h1")?.textContent} – lossnet`;
}

choice.element.addEventListener("change", show);
document.getElementById("report")?.append(html("nav", { class: "controls" }, choice.element), container);
show();
