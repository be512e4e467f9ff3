// A scenario that reads other files can be edited once their content is in it.
import { button } from "../../ui/controls";
import { html } from "../../ui/dom";
import { request } from "../api";
import type { DocumentStore } from "../document/store";
import { attempt } from "./dialog";

export function linkedFilesBanner(store: DocumentStore): HTMLElement {
  const expand = async () => {
    const before = store.text();
    const { text } = await request<{ text: string }>("expand", { body: { text: before, path: store.state.path } });
    if (store.text() !== before) throw new Error("The scenario was changed meanwhile. Try again.");
    store.setText(text);
    store.announce("The scenario now holds what the linked files held.");
  };
  const cause = html("span");
  const copy = button("Copy the linked files into the scenario", () => void attempt("The files cannot be copied", expand));
  const banner = html("div", { class: "shell-banner" }, cause, copy);
  store.watch(["scenario"], () => {
    const { network, traffic } = store.state.scenario;
    const files = [network?.file, traffic?.file].filter((name) => typeof name === "string");
    banner.hidden = files.length === 0;
    cause.textContent = `What comes from ${[...new Set(files)].join(" and ")} cannot be edited here.`;
  });
  return banner;
}
