// The Results view, and the tool bar's button that starts a run.
import { button } from "../../ui/controls";
import { html } from "../../ui/dom";
import type { Store } from "../store";
import { Board, type RunInfo } from "./board";
import { hintFor } from "./preview";
import { SettingsForm } from "./settings";
import { showProgress, shownRun, stateOf } from "./shown";

interface Parts {
  board: Board;
  form: SettingsForm;
}
const partsByStore = new WeakMap<Store, Parts>();

function partsOf(store: Store): Parts {
  const parts = partsByStore.get(store) ?? { board: new Board(store), form: new SettingsForm(store) };
  partsByStore.set(store, parts);
  return parts;
}

export const boardOf = (store: Store): Board => partsOf(store).board;

function runList(board: Board): HTMLElement {
  const list = html("ul");
  const none = html("p", { class: "hint" }, "None yet. Each run is kept in the folder, and listed here.");
  const items = new Map<string, HTMLButtonElement>();
  const linesOf = ({ id, started, settings, ...run }: RunInfo): string[] => [
    id.replace(/^runs\//, ""),
    [stateOf({ id, started, ...run }), settings?.scale && `load ${settings.scale}`, settings?.erlangs && `${settings.erlangs} Erlangs`, run.outage]
      .filter(Boolean)
      .join(" · "),
    started ? new Date(started).toLocaleString([], { dateStyle: "medium", timeStyle: "short" }) : "",
  ];
  board.watch(() => {
    none.hidden = board.runs.length > 0;
    // Buttons last as long as the list is the same, and so keep the focus.
    if (JSON.stringify([...items.keys()]) !== JSON.stringify(board.runs.map(({ id }) => id))) {
      items.clear();
      for (const { id } of board.runs) items.set(id, button("", () => board.show(id), `Open the run ${id}`));
      list.replaceChildren(...[...items.values()].map((item) => html("li", {}, item)));
    }
    for (const run of board.runs) {
      const [item, lines] = [items.get(run.id), linesOf(run)];
      item?.setAttribute("aria-current", String(run === board.shown));
      if (item?.textContent !== lines.join("")) item?.replaceChildren(...lines.map((line) => html("span", {}, line)));
    }
  });
  const refresh = button("Refresh", () => void board.refresh(), "Refresh the list of runs");
  return html("nav", { "aria-label": "Runs" }, html("div", { class: "bar" }, html("h3", {}, "Runs"), refresh), none, list);
}

export function runsPanel(store: Store): HTMLElement {
  const { board, form } = partsOf(store);
  const refusal = html("p", { class: "fault", role: "alert" });
  const invitation = html("p", { class: "hint" }, "Press the Run button above. The results will appear here.");
  board.watch(() => {
    if (refusal.textContent !== (board.refusal ?? "")) refusal.textContent = board.refusal ?? "";
    refusal.hidden = !board.refusal;
    invitation.hidden = Boolean(board.shown);
  });
  const main = html("div", {}, refusal, invitation, shownRun(store, board));
  return html("div", { class: "runs" }, main, html("aside", {}, form.element, runList(board)));
}

export function runButton(store: Store, showResults: () => void): HTMLElement {
  const { board, form } = partsOf(store);
  const start = html("button", { type: "button", class: "start" });
  start.addEventListener("click", () => {
    showResults();
    void board.start(form.kind, () => {
      const { scenario, preview } = store.state;
      if (hintFor(scenario) && !preview.problem) throw new Error("A run needs links and traffic. Add them under Network.");
      return form.values();
    });
  });
  const name = () => (start.textContent = form.kind === "sweep" ? "Run sweep" : "Run comparison");
  form.element.addEventListener("input", name);
  name();
  const bar = html("progress", { "aria-label": "Progress of the run" });
  const cancel = button("Cancel", () => board.active && void board.cancel(board.active), "Cancel the run");
  board.watch(() => {
    start.setAttribute("aria-disabled", String(board.starting));
    bar.hidden = !board.active && !board.starting;
    if (!board.active && document.activeElement === cancel) start.focus();
    cancel.hidden = !board.active;
    showProgress(bar, board.active);
  });
  return html("div", { class: "run-button" }, bar, cancel, start);
}
