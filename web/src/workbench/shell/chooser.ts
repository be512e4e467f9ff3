// The ways to begin: on the start screen, and in the Open dialog.
import { button } from "../../ui/controls";
import { html } from "../../ui/dom";
import { request, watchConnection } from "../api";
import { attempt, messageOf, paragraph, showDialog } from "./dialog";
import { importButton } from "./import";
import type { OpenFile } from "./open-file";

interface Files {
  folder: string;
  scenarios: { path: string; modified: number }[];
  truncated: boolean;
  examples: { name: string; about: string }[];
}

const blank = `format = 1

[network]
capacity = 10
`;

function leaveFor(file: OpenFile, open: () => Promise<void> | void): void {
  void attempt("The scenario cannot be opened", async () => {
    if (await file.mayLeave()) await open();
  });
}

export function openBlank(file: OpenFile): void {
  leaveFor(file, () => file.show({ text: blank, name: "untitled", repeatable: true }));
}

function changedAt(seconds: number): string {
  return new Date(seconds * 1000).toLocaleString(undefined, { dateStyle: "medium", timeStyle: "short" });
}

/** `close` is called as soon as something is chosen. */
function choices(file: OpenFile, close: () => void): HTMLElement {
  const entry = (name: string, about: string, open: () => Promise<void>) => {
    const choose = () => {
      close();
      leaveFor(file, open);
    };
    const element = button("", choose, `Open ${name}`);
    element.append(html("b", {}, name), html("span", {}, about));
    return html("li", {}, element);
  };
  const column = (title: string, about: string, entries: HTMLElement[]) =>
    html("div", {}, html("h3", {}, title), paragraph(about), html("ul", {}, ...entries));
  const lists = html("div", { class: "shell-choices" }, paragraph("Loading…"));
  const show = ({ folder, scenarios, truncated, examples }: Files) => {
    const own = scenarios.map(({ path, modified }) => entry(path, changedAt(modified), () => file.load(path)));
    const given = examples.map(({ name, about }) =>
      entry(name, about, async () => {
        const { text } = await request<{ text: string }>("example", { query: { name } });
        file.show({ text, name, repeatable: true });
      }),
    );
    const where = own.length > 0 ? `In ${folder}` : `None yet. Those you save go to ${folder}`;
    lists.replaceChildren(
      column("Your scenarios", truncated ? `${folder} has too many files to list them all.` : where, own),
      column("Examples", "Each opens as a copy that is yours to change.", given),
    );
  };
  request<Files>("files").then(show, (error: unknown) => lists.replaceChildren(paragraph(messageOf(error))));

  const draw = button("New scenario", () => {
    close();
    openBlank(file);
  });
  draw.className = "shell-primary";
  const hint = html("span", {}, "or drop one anywhere: GraphML, GML, JSON, Net2Plan, SNDlib, CSV or TOML.");
  return html("div", {}, html("div", { class: "shell-begin" }, draw, importButton(file, close), hint), lists);
}

export function startScreen(file: OpenFile): HTMLElement {
  const make = () => choices(file, () => undefined);
  const about = "Draw a loss network, see its blocking as you edit, and check the approximation by simulation.";
  const screen = html("div", {}, html("h1", {}, "lossnet workbench"), paragraph(about), make());
  watchConnection((connection) => {
    if (connection === "working" && !file.isOpen) screen.lastElementChild?.replaceWith(make());
  });
  return html("main", { class: "shell-start" }, screen);
}

export function showOpenDialog(file: OpenFile): void {
  const close = () => dialog.close();
  const dialog = showDialog(
    "Open",
    choices(file, close),
    html("div", { class: "shell-answers" }, button("Cancel", close)),
  );
  dialog.classList.add("shell-wide");
}
