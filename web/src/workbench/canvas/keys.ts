import { html } from "../../ui/dom";
import type { Point } from "./arrange";
import type { Board } from "./board";
import type { Cursor } from "./cursor";
import type { Editor } from "./editor";

const directions = new Map<string, Point>([
  ["ArrowLeft", { x: -1, y: 0 }],
  ["ArrowRight", { x: 1, y: 0 }],
  ["ArrowUp", { x: 0, y: -1 }],
  ["ArrowDown", { x: 0, y: 1 }],
]);
const stepInPixels = 12;

const meanings = [
  ["Arrows", "Go to the next node or link that way"],
  ["Page Up, Page Down", "Go through all nodes and groups"],
  [", and .", "Go through the node's links"],
  ["U", "Go up to the node's group"],
  ["S, N, L, T", "Select, Add node, Add link, Add traffic"],
  ["X", "Fail link"],
  ["Enter", "Add a node, take this one as an end, or fail this link"],
  ["Space", "Keep this selected, to select more"],
  ["Shift + arrows", "Move the selected nodes"],
  ["G, F", "Group the selection; fold or unfold"],
  ["Delete", "Delete the selection, or ungroup"],
  ["+, −, 0", "Zoom in, zoom out, fit"],
  ["Escape", "Cancel, or select nothing"],
];

export function keyList(): HTMLElement {
  const rows = meanings.flatMap(([keys, meaning]) => [html("dt", {}, keys), html("dd", {}, meaning)]);
  return html("dl", { class: "canvas-keys", "aria-label": "Keys of the drawing", hidden: "" }, ...rows);
}

/** What a key does while the drawing has the focus, other than the tool bar's keys. */
export function actionOf(event: KeyboardEvent, board: Board, editor: Editor, cursor: Cursor): (() => void) | undefined {
  const direction = directions.get(event.key);
  if (direction && !event.shiftKey) return () => cursor.step(direction);
  if (direction) {
    const [names, length] = [editor.selectedNodes, stepInPixels / board.cy.zoom()];
    return () => {
      editor.move(names, { x: direction.x * length, y: direction.y * length }, `nudge ${names.join()}`);
      if (cursor.at) board.viewport.reveal(cursor.at);
    };
  }
  const actions: Record<string, () => void> = {
    pageup: () => cursor.nextNode(-1),
    pagedown: () => cursor.nextNode(1),
    ",": () => cursor.nextLink(-1),
    ".": () => cursor.nextLink(1),
    u: () => cursor.outwards(),
    enter: () => cursor.act(),
    " ": () => cursor.toggleKept(),
    backspace: () => editor.remove(),
    "+": () => board.viewport.zoomBy(1.44),
    "=": () => board.viewport.zoomBy(1.44),
    "-": () => board.viewport.zoomBy(1 / 1.44),
    escape: () => {
      if (board.origin !== undefined) editor.pick(undefined);
      else if (editor.tool !== "select") editor.use("select");
      else editor.select({});
    },
  };
  return actions[event.key.toLowerCase()];
}
