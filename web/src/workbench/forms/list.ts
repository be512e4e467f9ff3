// A list of the scenario. Only one page of it is ever built.
import { type Cell, count } from "../../data/text";
import { button } from "../../ui/controls";
import { html } from "../../ui/dom";
import { filtered } from "../../ui/rows";
import type { ScenarioFile } from "../scenario";
import { attempt, hint, type Part, within } from "./parts";
import type { Place } from "./place";
import { rowOf, say } from "./problems";

export interface ListSpec {
  noun: string;
  size(): number;
  row(index: number): Part[];
  /** Each column's title and width. Without columns, a row is a card. */
  columns?: [title: string, width: string][];
  /** What the filter looks through: the columns' names, and the cells of a row. */
  search: { columns: string[]; example: string; cells(index: number): Cell[] };
  empty: string;
  remove?(draft: ScenarioFile, index: number): void;
  add?: Adder;
}

/** The form for a new row, which takes some texts. */
export interface Adder {
  inputs: { label: string; placeholder?: string; list?: string; check?(text: string): void }[];
  /** Adds the row at the end of the list. */
  change(draft: ScenarioFile, texts: string[]): void;
}

function addForm(place: Place, noun: string, { inputs, change }: Adder, added: () => void): Part {
  const boxes = inputs.map(({ label, placeholder = label, list }) =>
    html("input", { "aria-label": `New ${noun}: ${label}`, placeholder, autocomplete: "off", ...(list && { list }) }),
  );
  const submit = button(`Add ${noun}`, add);
  const quiet = () => [...boxes, submit].forEach((control) => say(control, "typed"));

  function add() {
    quiet();
    const texts = boxes.map((box) => box.value.trim());
    for (const [i, box] of boxes.entries()) {
      try {
        inputs[i]?.check?.(texts[i] ?? "");
      } catch (error) {
        say(box, "typed", (error as Error).message);
        return box.focus();
      }
    }
    const refusal = attempt(place.store, `Add ${noun}`, (draft) => change(draft, texts));
    if (refusal) return say(boxes.at(-1) ?? submit, "typed", refusal);
    place.store.announce(`Added a ${noun}.`);
    for (const box of boxes) box.value = "";
    boxes[0]?.focus();
    added();
  }
  for (const box of boxes) {
    box.addEventListener("input", quiet);
    box.addEventListener("keydown", (event) => event.key === "Enter" && add());
  }
  return { element: html("div", { class: "form-add form-slot" }, ...boxes, submit) };
}

function buildRow(place: Place, { noun, columns, row, remove }: ListSpec, index: number): Part {
  const parts = row(index);
  if (remove) {
    const label = `Remove ${noun} ${index + 1}`;
    const act = () => {
      const refusal = attempt(place.store, `Remove ${noun}`, (draft) => remove(draft, index));
      place.store.announce(refusal ?? `Removed a ${noun}.`);
    };
    const element = button(columns ? "×" : "Remove", act, label);
    element.title = label;
    element.className = "form-remove";
    parts.push({ element });
  }
  const kind = columns ? "form-row" : "form-card form-stack";
  return within(html("li", { class: `${kind} form-slot`, "data-field": place.at(index).field }), parts);
}

export function list(place: Place, spec: ListSpec): Part {
  const { noun, columns, search } = spec;
  const pageSize = columns ? 15 : 4;
  const rows = new Map<number, Part>();
  /** The rows that passed the filter when it was last applied: one that is being edited stays. */
  let passed: number[] | undefined;
  let size = 0;
  let page = 0;
  const body = html("ul", { "aria-label": `${noun} list` });
  const filter = html("input", { type: "search", "aria-label": `Filter the ${noun} list` });
  filter.placeholder = `Filter: ${search.example}`;
  const position = html("span", { role: "status" });
  const previous = button("‹", () => turnTo(page - 1), `Previous page of the ${noun} list`);
  const next = button("›", () => turnTo(page + 1), `Next page of the ${noun} list`);
  const bar = html("div", { class: "form-pager" }, filter, position, previous, next);
  const titles = (columns ?? []).map(([title]) => html("span", {}, title));
  const head = html("div", { class: "form-row form-titles", "aria-hidden": "true" }, ...titles);
  const empty = hint(() => (size ? "" : spec.empty));

  function applyFilter() {
    passed = undefined;
    if (!filter.value.trim()) return;
    const all = Array.from({ length: size }, (_, i) => [...search.cells(i), i]);
    passed = filtered({ columns: search.columns, rows: all }, filter.value).map((cells) => cells.at(-1) as number);
  }

  function drop(index: number) {
    rows.get(index)?.element.remove();
    rows.delete(index);
  }

  function update() {
    if (spec.size() !== size) {
      // After a removal, a position may stand for another row.
      if (spec.size() < size) [...rows.keys()].forEach(drop);
      size = spec.size();
      applyFilter();
    }
    const total = passed?.length ?? size;
    const last = Math.max(0, Math.ceil(total / pageSize) - 1);
    page = Math.max(0, Math.min(page, last));
    const first = page * pageSize;
    const wanted = Array.from(
      { length: Math.min(pageSize, total - first) },
      (_, i) => passed?.[first + i] ?? first + i,
    );
    [...rows.keys()].filter((index) => !wanted.includes(index)).forEach(drop);
    for (const [i, index] of wanted.entries()) {
      const row = rows.get(index) ?? buildRow(place, spec, index);
      if (!rows.has(index)) body.insertBefore(row.element, body.children[i] ?? null);
      rows.set(index, row);
      row.update?.();
    }
    const range = last ? `${first + 1}–${first + wanted.length} of ${total.toLocaleString("en")}` : count(total, noun);
    if (position.textContent !== range) position.textContent = range;
    previous.ariaDisabled = String(page === 0);
    next.ariaDisabled = String(page === last);
    previous.hidden = next.hidden = last === 0;
    bar.hidden = size <= (columns ? 5 : pageSize) && !filter.value;
    head.hidden = !columns || total === 0;
    empty.update?.();
  }

  function turnTo(wanted: number) {
    page = wanted;
    update();
    // The panel then puts the server's problem on the new rows.
    body.dispatchEvent(new Event("paged", { bubbles: true }));
  }

  function goTo(index: number) {
    filter.value = "";
    applyFilter();
    turnTo(Math.floor(index / pageSize));
  }

  filter.addEventListener("input", () => {
    applyFilter();
    turnTo(0);
  });
  const adder = spec.add && addForm(place, noun, spec.add, () => goTo(spec.size() - 1)).element;
  const element = html("div", { class: "form-list" }, adder, bar, head, body, empty.element);
  if (columns) element.style.setProperty("--columns", columns.map(([, width]) => width).join(" "));
  const reveal = (field: string) => {
    const index = rowOf(field, place.field);
    if (index !== undefined) goTo(index);
  };
  return { element, update, reveal };
}
