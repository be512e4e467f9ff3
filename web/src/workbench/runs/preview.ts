// The load slider, and the approximation that follows it and every edit.
import { cautionFirst } from "../../data/caution";
import type { Result } from "../../data/result";
import { button, Choice } from "../../ui/controls";
import { html } from "../../ui/dom";
import { Refusal, request, watchConnection } from "../api";
import { networkOf } from "../canvas/network";
import { methods, policiesKnown } from "../policies";
import { questionOf, sameQuestion } from "../question";
import type { ScenarioFile } from "../scenario";
import type { Preview, State, Store } from "../store";

/** What to do next, if the scenario is too bare to be solved. */
export function hintFor({ network, traffic }: ScenarioFile): string | undefined {
  if (network?.file !== undefined) return undefined;
  if (!network?.links?.length) return "Add nodes and join them with links. Their blocking will appear here.";
  if (traffic?.file !== undefined || (traffic?.uniform ?? traffic?.total) !== undefined || traffic?.demands?.length) return undefined;
  return "Now add calls under Traffic. Their blocking will appear here.";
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
    const { scenario } = store.state;
    if (!scenario.network?.links?.length && hintFor(scenario)) return {};
    try {
      const body = { ...questionOf(store), client, method: method() };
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

  store.watch(["scenario", "scale", "down", "path", "opened"], () => {
    const [before, now] = [seen, store.state];
    seen = now;
    if (before?.opened === now.opened && !sameQuestion(before, now)) {
      // Both change at once, so that no answer of the earlier state can pass for one of this state.
      store.set({ preview: { ...now.preview, stale: true }, simulated: { due: {}, status: "running" } });
    }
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

function outageLine(store: Store): HTMLElement {
  const names = html("span");
  const restore = button("Restore all", () => {
    store.set({ down: [] });
    store.announce("All links are in service again.");
  });
  const element = html("div", { class: "outage", role: "group", "aria-label": "Failed links" }, names, restore);
  store.watch(["down", "scenario"], () => {
    const { scenario, preview, down } = store.state;
    element.hidden = down.length === 0;
    if (element.hidden) return;
    const failed = networkOf(scenario, preview.result?.model).links.filter(({ index }) => down.includes(index));
    names.replaceChildren(html("span", {}, `Down: ${failed.map(({ from, to }) => `${from} – ${to}`).join(", ")}`));
  });
  return element;
}

/** What the answer is asked for, and its warnings. */
export function previewBar(store: Store): HTMLElement {
  const warnings = html("ul", { class: "cautions", "aria-label": "Warnings", tabindex: 0 });
  store.watch(["preview", "answer"], () => {
    const { scenario, preview, answer } = store.state;
    // A short simulation that meets its time limit is interrupted, which is no fault.
    const all = ((answer ?? preview).result?.warnings ?? []).filter((text) => !/interrupted|^out of service/.test(text));
    const texts = hintFor(scenario) ? [] : cautionFirst(all);
    warnings.replaceChildren(...texts.map((text) => html("li", {}, text)));
    warnings.hidden = texts.length === 0;
  });
  let menu = new Choice("Solve by", ["auto"]);
  const solveAgain = followEdits(store, () => menu.value || undefined);
  const controls = loadControls(store);
  void policiesKnown.then(() => {
    const others = methods.filter((name) => name !== "auto");
    menu = new Choice("Solve by", ["auto", "", ...others], (name) => name || "the usual approximation");
    menu.element.addEventListener("change", solveAgain);
    controls.after(menu.element);
  });
  return html("div", { class: "preview" }, controls, outageLine(store), warnings);
}
