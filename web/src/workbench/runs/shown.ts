// The run that is open: its progress, and then its report.
import type { Result } from "../../data/result";
import { count } from "../../data/text";
import { renderResult } from "../../render";
import { button, downloadButton } from "../../ui/controls";
import { html } from "../../ui/dom";
import { request } from "../api";
import { saveReport } from "../download";
import type { Store } from "../store";
import { type Board, type RunInfo, isUnderWay } from "./board";
import { commandLine } from "./command";
import { LiveView } from "./live";

export function stateOf({ state, finished = 0, planned = 0 }: RunInfo): string {
  if (planned < 2 || state === "failed" || state === "queued") return state;
  return `${state}, ${state === "done" ? "" : `${finished} of `}${count(planned, "point")}`;
}

/** Without a value, the bar shows that work is going on whose length is not known yet. */
export function showProgress(bar: HTMLProgressElement, run: RunInfo | undefined): void {
  if (run?.fraction) bar.value = run.fraction;
  else bar.removeAttribute("value");
}

async function report(into: HTMLElement, actions: HTMLElement, { id }: RunInfo): Promise<void> {
  into.replaceChildren(html("p", { class: "hint" }, "Loading the result…"));
  let result: Result;
  try {
    result = await request("run/result", { query: { id } });
  } catch (error) {
    return into.replaceChildren(html("p", { class: "fault", role: "alert" }, (error as Error).message));
  }
  if (!into.isConnected) return;
  actions.append(button("Download report", () => saveReport(id, result)));
  actions.append(downloadButton("JSON", "result.json", "application/json", () => JSON.stringify(result, null, 1)));
  renderResult(into, result, id);
}

export function shownRun(store: Store, board: Board): HTMLElement {
  const element = html("section", { class: "shown", "aria-label": "The open run", tabindex: -1 });
  const state = html("span", { class: "hint" });
  const bar = html("progress", { "aria-label": "Progress of the open run" });
  let live = new LiveView();
  let built: string | undefined;

  function build(run: RunInfo): void {
    const actions = html("div", { class: "bar" }, html("h2", {}, run.id), state);
    const body = html("div");
    const hadFocus = element.contains(document.activeElement);
    element.replaceChildren(actions);
    if (hadFocus) element.focus({ preventScroll: true });
    // A finished run's report names the outage itself.
    if (run.outage && !run.finished) element.append(html("p", { class: "fault" }, `Links ${run.outage}.`));
    if (run.error) element.append(html("p", { class: "fault", role: "alert" }, run.error));
    element.append(body);
    if (run.command) element.append(commandLine(store, "To repeat it", html("code", {}, run.command)));
    if (isUnderWay(run)) {
      live = new LiveView();
      actions.append(bar, button("Cancel", () => void board.cancel(run), "Cancel this run"));
      return body.append(live.element);
    }
    if (run.state !== "done" && run.settings) actions.append(button("Resume", () => void board.resume(run)));
    if (run.finished) void report(body, actions, run);
    else if (!run.error) body.append(html("p", { class: "hint" }, "This run was stopped before it had a result."));
  }

  board.watch(() => {
    const run = board.shown;
    element.hidden = !run;
    if (!run) return;
    const phase = JSON.stringify([run.id, isUnderWay(run) || [run.state, run.finished, run.started]]);
    if (phase !== built) build(run);
    built = phase;
    state.textContent = stateOf(run);
    showProgress(bar, run);
    if (isUnderWay(run)) live.update(run);
  });
  return element;
}
