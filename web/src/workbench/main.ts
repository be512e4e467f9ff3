// The workbench page: puts its parts together around one store.
import { html } from "../ui/dom";
import { followAnswers } from "./answer/best";
import { headline } from "./answer/headline";
import { followWithSimulation } from "./answer/simulation";
import { canvasPanel } from "./canvas/canvas";
import { designPanel } from "./design/design";
import { DocumentStore } from "./document/store";
import { formsPanel } from "./forms/forms";
import { loadPolicies } from "./policies";
import { previewBar } from "./runs/preview";
import { boardOf, runButton, runsPanel } from "./runs/runs";
import { startScreen } from "./shell/chooser";
import { connectionBanner } from "./shell/connection";
import { attempt } from "./shell/dialog";
import { keepDraft, resume } from "./shell/draft";
import { acceptDrops } from "./shell/import";
import { linkedFilesBanner } from "./shell/linked";
import { OpenFile } from "./shell/open-file";
import { textPanel } from "./shell/text";
import { toolBar } from "./shell/toolbar";
import { Views } from "./shell/views";

const status = html("div", { class: "shell-status", role: "status", "aria-live": "polite" });
const store = new DocumentStore((message) => status.replaceChildren(html("span", {}, message)));
const file = new OpenFile(store);

function editor(): HTMLElement {
  followAnswers(store);
  followWithSimulation(store, boardOf(store));
  const drawing = html("div", { class: "shell-canvas" }, canvasPanel(store));
  const network = html(
    "div",
    { class: "shell-network" },
    html("div", { class: "shell-drawing" }, linkedFilesBanner(store), headline(store), drawing, previewBar(store)),
    html("div", { class: "shell-forms" }, formsPanel(store)),
  );
  const views = new Views({
    Network: network,
    Text: textPanel(store),
    Design: html("div", { class: "shell-results" }, designPanel(store)),
    Results: html("div", { class: "shell-results" }, runsPanel(store)),
  });
  const run = runButton(store, () => views.show("Results"));
  store.watch(["opened"], () => views.show(store.syntaxProblem ? "Text" : "Network", true));
  return html("div", { class: "shell-editor" }, toolBar(file, views.tabs, run), views.panels);
}

const content = html("div", { class: "shell-content" });
document.body.prepend(connectionBanner(file), content, status);
acceptDrops(file);

// The editor is made for the first scenario, so that its parts never see none.
file.whenFirstOpened(() => {
  content.replaceChildren(editor());
  content.querySelector<HTMLElement>("[role=tab]")?.focus();
  keepDraft(file);
});
void attempt("The scenario cannot be opened", () => loadPolicies().then(() => resume(file))).then(() => {
  if (!file.isOpen) content.replaceChildren(startScreen(file));
});
