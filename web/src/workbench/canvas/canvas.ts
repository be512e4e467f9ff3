// The network editor: its tool bar, hint, drawing and legend.
import { button } from "../../ui/controls";
import { html } from "../../ui/dom";
import { answerInWords } from "../answer/headline";
import { saveFile, saveReport, stemOf } from "../download";
import { hintFor } from "../runs/preview";
import type { Store } from "../store";
import { Board } from "./board";
import { Cursor } from "./cursor";
import { Editor, type Tool } from "./editor";
import { actionOf, keyList } from "./keys";
import { pictureOf } from "./picture";
import { usePointer } from "./pointer";

interface Command {
  name: string;
  key: string;
  act: () => void;
  /** For a button that stays down. */
  pressed?: () => boolean;
  usable?: () => boolean;
}

function hintOf({ network, origin, topGroups }: Board, tool: Tool, store: Store): string {
  if (tool === "fail") return "Click a link to fail it, and again to restore it. By keyboard: arrows and Enter. It is not saved.";
  if (network.linked) return "This network lies in a linked file. Copy it into the scenario to edit it.";
  if (origin !== undefined) return `From ${origin}: click the other node, or go to it and press Enter. Escape cancels.`;
  if (tool === "node") {
    return `Click on empty space, or press Enter, to add a node.${network.nodes.size > 1 ? " Then choose Add link." : ""}`;
  }
  if (network.nodes.size < 2) return "Choose Add node: a network needs two nodes or more.";
  if (tool === "link") return "Click one node, then another, to link them. By keyboard: arrows and Enter.";
  if (tool === "traffic") return "Click the calling node, then the called one. By keyboard: arrows and Enter.";
  if (network.links.length === 0) return "Choose Add link to join the nodes.";
  if (hintFor(store.state.scenario)) return "Choose Add traffic to offer calls between two nodes.";
  const last = topGroups.length > 0 ? "Double-click a group to fold it." : "Scroll to zoom.";
  return `Click to select, drag to move or pan, Shift-drag to select many. ${last}`;
}

function commandsOf(store: Store, board: Board, editor: Editor): Command[][] {
  const editable = () => !board.network.linked;
  const tool = (name: string, key: string, which: Tool): Command => ({
    name,
    key,
    act: () => {
      editor.use(which);
      store.announce(`${name}. ${hintOf(board, which, store)}`);
    },
    pressed: () => editor.tool === which,
    usable: which === "select" || which === "fail" ? undefined : editable,
  });
  const hasNodes = () => editable() && editor.selectedNodes.length > 0;
  const hasAny = () => hasNodes() || (editable() && store.state.selection.links.length > 0);
  return [
    [
      tool("Select", "S", "select"),
      tool("Add node", "N", "node"),
      tool("Add link", "L", "link"),
      tool("Add traffic", "T", "traffic"),
      tool("Fail link", "X", "fail"),
    ],
    [
      { name: "Delete", key: "Delete", act: () => editor.remove(), usable: hasAny },
      { name: "Group", key: "G", act: () => editor.group(), usable: hasNodes },
      { name: "Fold", key: "F", act: () => editor.fold(), usable: () => board.topGroups.length > 0 },
    ],
    [
      { name: "Fit", key: "0", act: () => board.viewport.fit() },
      { name: "Arrange", key: "A", act: () => editor.arrange(), usable: editable },
    ],
  ];
}

function commandButton({ name, key, act }: Command, stage: HTMLElement): HTMLButtonElement {
  const element = button(name, () => {
    act();
    stage.focus({ preventScroll: true });
  });
  element.append(html("kbd", {}, key === "Delete" ? "Del" : key));
  element.setAttribute("aria-keyshortcuts", key);
  return element;
}

/** They wait while the answer is out of date, so that no file pairs a network with another's figures. */
function downloads(store: Store, board: Board): HTMLElement {
  const saveDrawing = () => {
    const { answer, scale } = store.state;
    const caption = [answer ? answerInWords(answer) : "", `Links are labelled with their capacity.${scale === 1 ? "" : ` The load is × ${scale}.`}`];
    saveFile(`${stemOf(store.state)}.svg`, "image/svg+xml", pictureOf(board, caption));
  };
  const saveAnswer = () => {
    const { answer, scale } = store.state;
    if (answer) saveReport(`${stemOf(store.state)}${scale === 1 ? "" : ` at load × ${scale}`}`, answer.result);
  };
  const drawing = button("Drawing", saveDrawing, "Download the drawing");
  const report = button("Report", saveAnswer, "Download the report");
  store.watch(["answer", "scenario"], () => {
    const { answer } = store.state;
    drawing.disabled = (answer?.stale ?? false) || board.network.nodes.size === 0;
    report.disabled = answer?.stale ?? true;
  });
  return html("span", { class: "canvas-downloads" }, "Download", drawing, report);
}

export function canvasPanel(store: Store): HTMLElement {
  const drawing = html("div", { class: "canvas-drawing" });
  const about = { role: "application", "aria-label": "Network drawing", "aria-describedby": "canvas-hint" };
  const stage = html("div", { class: "canvas-stage", tabindex: 0, ...about }, drawing);
  const board = new Board(store, drawing);
  const editor = new Editor(store, board);
  const cursor = new Cursor(store, board, editor);
  const [hint, keys] = [html("p", { class: "canvas-hint", id: "canvas-hint" }), keyList()];
  const invitation = html("p", { class: "canvas-invitation" }, "Click anywhere to add the first node");
  stage.append(...usePointer(board, editor), invitation, keys);

  const showKeys = () => {
    keys.hidden = !keys.hidden;
    refresh();
  };
  const sets = commandsOf(store, board, editor);
  sets.at(-1)?.push({ name: "Keys", key: "?", act: showKeys, pressed: () => !keys.hidden });
  const buttons = new Map(sets.flat().map((command) => [command, commandButton(command, stage)]));
  const groups = sets.map((set) => html("span", {}, ...set.map((command) => buttons.get(command))));

  function refresh(): void {
    for (const [{ pressed, usable }, element] of buttons) {
      if (pressed) element.setAttribute("aria-pressed", String(pressed()));
      element.setAttribute("aria-disabled", String(usable?.() === false));
    }
    hint.replaceChildren(html("span", {}, hintOf(board, editor.tool, store)));
    stage.dataset.tool = editor.tool;
    invitation.hidden = editor.tool !== "node" || board.network.nodes.size > 0 || board.network.linked;
    board.loads.legend.hidden = board.network.links.length === 0;
  }
  board.cy.on("drawn", refresh);
  store.watch(["selection", "scenario"], refresh);
  store.watch(["opened"], () => editor.use(board.network.nodes.size > 0 || board.network.linked ? "select" : "node"));

  // Cytoscape takes the focus away when it is pressed.
  stage.addEventListener("mousedown", () => stage.focus({ preventScroll: true }));
  stage.addEventListener("keyup", ({ key }) => {
    if (key === "Tab") store.announce("The arrow keys go among the nodes and links. Press ? for all keys.");
  });
  stage.addEventListener("keydown", (event) => {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    const command = sets.flat().find(({ key }) => key.toLowerCase() === event.key.toLowerCase());
    const act = command?.act ?? actionOf(event, board, editor, cursor);
    if (!act) return;
    event.preventDefault();
    act();
  });

  const tools = html("div", { class: "canvas-tools", role: "group", "aria-label": "Drawing tools" }, ...groups);
  const foot = html("div", { class: "canvas-foot" }, board.loads.choice.element, board.loads.legend, downloads(store, board));
  return html("div", { class: "canvas-panel" }, tools, hint, stage, foot);
}
