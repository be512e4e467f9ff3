// The commands on the whole scenario, and their keys.
import { button } from "../../ui/controls";
import { html } from "../../ui/dom";
import { openBlank, showOpenDialog } from "./chooser";
import type { OpenFile } from "./open-file";

function command(text: string, keys: string, act: () => void): HTMLButtonElement {
  const element = button(text, act);
  element.title = keys;
  return element;
}

/** A field that takes typing has an undo of its own. */
const takesTyping = (target: EventTarget | null) =>
  target instanceof HTMLTextAreaElement ||
  (target instanceof HTMLInputElement && ["text", "number", "search"].includes(target.type));

export function toolBar(file: OpenFile, tabs: HTMLElement, run: HTMLElement): HTMLElement {
  const { store } = file;
  const open = command("Open", "Ctrl+O", () => showOpenDialog(file));
  const save = command("Save", "Ctrl+S", () => void file.save());
  const saveAs = command("Save as", "Ctrl+Shift+S", () => void file.saveAs());
  const undo = button("Undo", () => store.undo());
  const redo = button("Redo", () => store.redo());
  addEventListener("keydown", (event) => {
    if (!(event.ctrlKey || event.metaKey) || event.altKey) return;
    const steps = takesTyping(event.target) ? {} : { z: event.shiftKey ? redo : undo, y: redo };
    const keys: Record<string, HTMLElement | undefined> = { o: open, s: event.shiftKey ? saveAs : save, ...steps };
    const chosen = keys[event.key.toLowerCase()];
    if (!chosen || (document.querySelector("dialog[open]") && chosen !== save)) return;
    event.preventDefault();
    if (!document.querySelector("dialog[open]")) chosen.click();
  });

  const name = html("h1");
  const mark = html("span", { class: "shell-unsaved" }, "Unsaved");
  const describe = (step: HTMLElement, label: string | undefined, keys: string) => {
    step.ariaDisabled = String(label === undefined);
    step.title = label === undefined ? keys : `${label} (${keys})`;
  };
  file.watch(() => {
    name.replaceChildren(html("span", { title: file.source.name }, file.source.name));
    mark.hidden = !file.hasUnsavedWork;
    document.title = `${file.hasUnsavedWork ? "• " : ""}${file.source.name} – lossnet`;
    describe(undo, store.undoLabel, "Ctrl+Z");
    describe(redo, store.redoLabel, "Ctrl+Shift+Z");
  });
  const group = (...buttons: HTMLElement[]) => html("div", { class: "shell-group" }, ...buttons);
  return html(
    "header",
    { class: "shell-toolbar" },
    html("div", { class: "shell-name" }, name, mark),
    group(
      button("New", () => openBlank(file)),
      open,
      save,
      saveAs,
    ),
    group(undo, redo),
    tabs,
    html("div", { class: "shell-run" }, run),
  );
}
