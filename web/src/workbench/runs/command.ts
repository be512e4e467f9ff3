import { button } from "../../ui/controls";
import { html } from "../../ui/dom";
import type { Store } from "../store";
import type { Kind, Settings } from "./board";

const shellWord = (text: string): string => (/^[\w+.,/:-]+$/.test(text) ? text : `'${text.replace(/'/g, "'\\''")}'`);

/** The command that does with a saved scenario what a run would do. */
export function commandFor(kind: Kind, path: string, settings: Settings): string {
  const flags = Object.entries(settings).flatMap(([key, value]) => [`--${key.replace(/_/g, "-")}`, String(value)]);
  return ["lossnet", kind, path.replace(/^-/, "./-"), ...flags].map(shellWord).join(" ");
}

/** Shows `code` with a button that copies it. */
export function commandLine(store: Store, label: string, code: HTMLElement): HTMLElement {
  const copy = async () => {
    try {
      await navigator.clipboard.writeText(code.textContent);
      store.announce("The command is copied. Run it in the server's folder.");
    } catch {
      getSelection()?.selectAllChildren(code);
      store.announce("The command is selected. Press Ctrl+C to copy it.");
    }
  };
  const copyButton = button("Copy", () => void copy(), `Copy: ${label}`);
  return html("div", { class: "command" }, html("span", { class: "hint" }, label), code, copyButton);
}
