// A scenario that reads other files can be edited once their content is in it.
import { button } from "../../ui/controls";
import { html } from "../../ui/dom";
import { request } from "../api";
import type { DocumentStore } from "../document/store";
import { readToml, same, type Table } from "../document/values";
import { attempt, list, tell } from "./dialog";
import type { Imported } from "./import";

export function linkedFilesBanner(store: DocumentStore): HTMLElement {
  const expand = async () => {
    const body = { text: store.text(), path: store.state.path };
    const { text, notes } = await request<Imported>("expand", { body });
    if (store.text() !== body.text) throw new Error("The scenario was changed meanwhile. Try again.");
    // As an edit, and not as a new text, it keeps the comments.
    const whole = readToml(text);
    const old = store.state.scenario as Table;
    store.edit("Copy the linked files", (draft) => {
      for (const key of Object.keys(old)) if (!(key in whole)) Reflect.deleteProperty(draft, key);
      for (const [key, part] of Object.entries(whole)) if (!same(old[key], part)) (draft as Table)[key] = part;
    });
    store.announce("The scenario now holds what the linked files held.");
    if (notes.length > 0) await tell("Notes on the linked files", list(notes));
  };
  const cause = html("span");
  const copy = button(
    "Copy the linked files into the scenario",
    () => void attempt("The files cannot be copied", expand),
  );
  const banner = html("div", { class: "shell-banner" }, cause, copy);
  store.watch(["scenario"], () => {
    const { network, traffic } = store.state.scenario;
    const files = [network?.file, traffic?.file].filter((name) => typeof name === "string");
    banner.hidden = files.length === 0;
    cause.textContent = `What comes from ${[...new Set(files)].join(" and ")} cannot be edited here.`;
  });
  return banner;
}
