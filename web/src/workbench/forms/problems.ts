// Messages beside controls. The server's problem and a control's own complaint can stand together.
import { visible } from "../../data/text";
import { html } from "../../ui/dom";
import type { Problem } from "../store";

type Source = "typed" | "server";

const notes = new WeakMap<HTMLElement, Map<Source, HTMLElement>>();
let made = 0;

/** Shows a message in the field or row that holds `target`, or takes it away. */
export function say(target: HTMLElement, source: Source, message?: string): void {
  const own = notes.get(target) ?? new Map<Source, HTMLElement>();
  notes.set(target, own);
  let note = own.get(source);
  if (message === undefined) {
    if (!note) return;
    note.remove();
    own.delete(source);
  } else {
    if (!note) {
      note = html("p", { class: `form-problem form-${source}`, id: `form-problem-${++made}`, role: "alert" });
      own.set(source, note);
      target.closest(".form-slot")?.append(note);
    }
    if (note.textContent !== visible(message)) note.textContent = visible(message);
  }
  if (target.matches("input, select")) target.ariaInvalid = own.size ? "true" : null;
  const ids = [...own.values()].map(({ id }) => id);
  target.setAttribute("aria-describedby", [...ids, target.dataset.hint ?? ""].join(" ").trim());
}

/** The element for `field`, else for the nearest row or table around it. */
export function nearest(root: HTMLElement, field: string): HTMLElement | undefined {
  let best: HTMLElement | undefined;
  for (const element of root.querySelectorAll<HTMLElement>("[data-field]")) {
    const own = element.dataset.field ?? "";
    const holds = field.startsWith(own) && /^($|[.[])/.test(field.slice(own.length));
    if (holds && own.length > (best?.dataset.field?.length ?? 0)) best = element;
  }
  return best;
}

/** The row of `list` that `field` lies in. */
export function rowOf(field: string, list: string): number | undefined {
  return field.startsWith(`${list}[`) ? parseInt(field.slice(list.length + 1)) : undefined;
}

/** The message without the file and field that it starts with. */
export function causeOf({ message, field = "" }: Problem): string {
  const start = message.indexOf(`${field}: `);
  const cause = start < 0 ? message : message.slice(start + field.length + 2);
  return cause.replace(/^[a-z](?=[a-z]* )/, (letter) => letter.toUpperCase());
}

/** The server may name a table by class but not the class: then the value that it quotes tells the entry. */
export function culprit(root: HTMLElement, { message, field }: Problem): HTMLElement | undefined {
  if (!field) return undefined;
  const entry = [...root.querySelectorAll("input")].find(
    ({ dataset, value }) => dataset.field?.startsWith(`${field}.`) && value && message.endsWith(`is ${Number(value)}`),
  );
  return entry ?? nearest(root, field);
}
