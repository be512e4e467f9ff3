// A form is a tree of parts. Each is built once and then updated in place, so its controls keep their state.
import { visible } from "../../data/text";
import { button } from "../../ui/controls";
import { html } from "../../ui/dom";
import type { ScenarioFile } from "../scenario";
import type { Store } from "../store";

export interface Part {
  element: HTMLElement;
  update?(): void;
  /** Brings the server's `field` onto the page, if this part holds it. */
  reveal?(field: string): void;
}

export type Text = string | (() => string);
export const textOf = (text: Text): string => (typeof text === "string" ? text : text());

export function within(element: HTMLElement, parts: Part[]): Part {
  element.append(...parts.map((part) => part.element));
  return {
    element,
    update: () => parts.forEach((part) => part.update?.()),
    reveal: (field) => parts.forEach((part) => part.reveal?.(field)),
  };
}

export const stack = (...parts: Part[]): Part => within(html("div", { class: "form-stack" }), parts);
export const line = (...parts: Part[]): Part => within(html("div", { class: "form-line" }), parts);

/** Text that follows the state. */
export function words(element: HTMLElement, text: Text): Part {
  const update = () => {
    const now = visible(textOf(text));
    if (element.textContent !== now) element.textContent = now;
  };
  return { element, update };
}

export const heading = (text: Text): Part => words(html("h3"), text);
export const hint = (text: Text): Part => words(html("p", { class: "form-hint" }), text);

/** Built anew whenever the key changes, and only then. */
export function keyed<Key>(keyOf: () => Key, build: (key: Key) => Part[]): Part {
  const element = html("div", { class: "form-stack" });
  let shown: { key: string; part: Part } | undefined;
  const update = () => {
    const now = keyOf();
    const key = JSON.stringify(now);
    if (!shown || shown.key !== key) {
      // Leaving a field enters what was typed in it.
      element.querySelector<HTMLElement>(":focus")?.blur();
      element.replaceChildren();
      shown = { key, part: within(element, build(now)) };
    }
    shown.part.update?.();
  };
  return { element, update, reveal: (field) => shown?.part.reveal?.(field) };
}

export function when(holds: () => boolean, build: () => Part[], otherwise: () => Part[] = () => []): Part {
  return keyed(holds, (held) => (held ? build() : otherwise()));
}

export type Change = (draft: ScenarioFile) => void;

/** Makes an edit, and gives the reason if it is refused. */
export function attempt(store: Store, label: string, change: Change, merge?: string): string | undefined {
  try {
    store.edit(label, change, merge);
    return undefined;
  } catch (error) {
    return error instanceof Error ? error.message : String(error);
  }
}

/** A button that makes one edit. */
export function action(store: Store, label: string, change: Change, text = label): Part {
  const element = button(text, () => store.announce(attempt(store, label, change) ?? `${label}: done.`), label);
  element.title = label;
  return { element };
}
