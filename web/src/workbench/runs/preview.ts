// The load slider, and the approximation that follows it and every edit.
import { cautionFirst } from "../../data/caution";
import type { Result } from "../../data/result";
import { display } from "../../data/text";
import { Choice } from "../../ui/controls";
import { type Child, html } from "../../ui/dom";
import { Refusal, request, watchConnection } from "../api";
import { methods, policiesKnown } from "../policies";
import type { ScenarioFile } from "../scenario";
import type { Preview, State, Store } from "../store";

/** What to do next, if the scenario is too bare to be solved. */
export function hintFor({ network, traffic }: ScenarioFile): string | undefined {
  if (network?.file !== undefined) return undefined;
  if (!network?.links?.length) return "Add nodes and join them with links. Their blocking will appear here.";
  if (traffic?.file !== undefined || (traffic?.uniform ?? traffic?.total) !== undefined || traffic?.demands?.length) return undefined;
  return "Now add calls under Traffic. Their blocking will appear here.";
}

/** Equal for two networks that differ only in where their nodes are drawn. */
function withoutPlaces({ network }: ScenarioFile): string {
  return JSON.stringify(network ?? {}, (key, value: unknown) =>
    (key === "x" || key === "y") && typeof value === "number" ? undefined : value,
  );
}

function onlyMoved(before: State, after: State): boolean {
  return (
    (["opened", "scale", "path"] as const).every((key) => before[key] === after[key]) &&
    (["classes", "traffic", "routing"] as const).every((key) => before.scenario[key] === after.scenario[key]) &&
    withoutPlaces(before.scenario) === withoutPlaces(after.scenario)
  );
}

/** Keeps `preview` up to date, with one request at a time. Call what it returns when `method()` changes. */
function followEdits(store: Store, method: () => string | undefined): () => void {
  /** Milliseconds for which an outdated request may go on: its answer keeps a drag lively. */
  const patience = 400;
  const client = Math.random().toString(36).slice(2);
  let seen: State | undefined;
  let edits = 0;
  let flight: { abort: AbortController; since: number } | undefined;
  let impatience: number | undefined;

  async function answerOf(signal: AbortSignal): Promise<Omit<Preview, "stale">> {
    const { scenario, path, scale } = store.state;
    if (!scenario.network?.links?.length && hintFor(scenario)) return {};
    try {
      const body = { text: store.plainText(), path, scale, client, method: method() };
      return { result: await request<Result>("solve", { body, signal }) };
    } catch (error) {
      const field = error instanceof Refusal ? error.detail.field : undefined;
      // The server's line is one of plainText(), which the user never sees.
      return { problem: { message: (error as Error).message.replace(/^[^:]*:\d+: /, ""), field } };
    }
  }

  async function solve(): Promise<void> {
    const [asked, opened] = [edits, store.state.opened];
    const abort = new AbortController();
    flight = { abort, since: performance.now() };
    const answer = await answerOf(abort.signal);
    flight = undefined;
    clearTimeout(impatience);
    if (asked === edits) return store.set({ preview: { stale: false, ...answer } });
    if (answer.result && opened === store.state.opened) {
      store.set({ preview: { stale: store.state.preview.stale, result: answer.result } });
    }
    if (!flight) void solve();
  }

  watchConnection((connection) => {
    if (connection === "working" && !flight) void solve();
  });
  function solveAgain(): void {
    edits += 1;
    if (!flight) return void solve();
    const { abort, since } = flight;
    clearTimeout(impatience);
    impatience = setTimeout(() => abort.abort(), since + patience - performance.now());
  }

  store.watch(["scenario", "scale", "path", "opened"], () => {
    const [before, now] = [seen, { ...store.state }];
    seen = now;
    if (before?.opened !== now.opened) store.set({ preview: { stale: true } });
    else if (!now.preview.stale && !onlyMoved(before, now)) store.set({ preview: { ...now.preview, stale: true } });
    solveAgain();
  });
  return () => {
    store.set({ preview: { ...store.state.preview, stale: true } });
    solveAgain();
  };
}

function loadControls(store: Store): HTMLElement {
  const slider = html("input", { type: "range", min: 0.05, max: 3, step: 0.01, "aria-label": "Load" });
  const field = html("input", { type: "number", min: 0, step: "any", "aria-label": "Load factor" });
  slider.addEventListener("input", () => store.set({ scale: slider.valueAsNumber }));
  field.addEventListener("input", () => {
    if (field.valueAsNumber > 0) store.set({ scale: field.valueAsNumber });
  });
  field.addEventListener("change", () => (field.value = String(store.state.scale)));
  store.watch(["scale"], () => {
    const { scale } = store.state;
    slider.max = String(Math.max(Number(slider.max), scale));
    slider.value = String(scale);
    if (field.valueAsNumber !== scale) field.value = String(scale);
  });
  const title = "Multiplies all traffic, as --scale does. It is not saved.";
  return html("div", { class: "load", title }, html("label", {}, "Load", slider), html("label", {}, "×", field));
}

function readingOf({ scenario, preview: { result, problem, stale } }: State): Child[] {
  const hint = hintFor(scenario);
  if (hint && !problem?.field?.startsWith("network.links[")) return [html("span", { class: "hint" }, hint)];
  if (problem) return [html("span", { class: "fault" }, problem.message)];
  const solution = result?.solutions?.[0];
  if (!solution) return [html("span", { class: "hint" }, stale ? "Solving…" : "No approximation applies.")];
  if (!solution.converged) {
    return [html("span", { class: "fault" }, "The approximation did not converge. Run a comparison to simulate.")];
  }
  const value = (name: string, blocking: number | null) =>
    html("span", { class: "value" }, name, " ", html("b", {}, display(blocking)));
  const { trust, method, chosen_by } = solution;
  const classes = solution.classes.length > 1 && trust !== "bound" ? solution.classes : [];
  const kind = trust === "exact" ? "Exact" : trust === "bound" ? "Lower bound on" : "Approximate";
  return [
    html("span", { class: "hint" }, `${kind} blocking (${method}${chosen_by ? `, chosen by ${chosen_by}` : ""}):`),
    value("network", solution.network.blocking),
    ...classes.map((entry) => value(entry.class, entry.blocking)),
    html("span", { class: "hint" }, `Trust: ${trust}`),
  ];
}

export function previewBar(store: Store): HTMLElement {
  const reading = html("div", { class: "reading" });
  const warnings = html("ul", { class: "cautions", "aria-label": "Warnings of the approximation", tabindex: 0 });
  store.watch(["preview"], () => {
    const { result, stale } = store.state.preview;
    reading.setAttribute("aria-busy", String(stale));
    reading.replaceChildren(...html("div", {}, ...readingOf(store.state)).childNodes);
    const texts = hintFor(store.state.scenario) ? [] : cautionFirst(result?.warnings ?? []);
    warnings.replaceChildren(...texts.map((text) => html("li", {}, text)));
    warnings.hidden = texts.length === 0;
  });
  let menu = new Choice("Solve by", [""]);
  const solveAgain = followEdits(store, () => menu.value || undefined);
  const controls = loadControls(store);
  void policiesKnown.then(() => {
    menu = new Choice("Solve by", ["", ...methods], (name) => name || "the default");
    menu.element.addEventListener("change", solveAgain);
    controls.append(menu.element);
  });
  return html("div", { class: "preview", role: "group", "aria-label": "Approximation" }, controls, reading, warnings);
}
