import type { EventObject, EventObjectNode, SingularElementArgument } from "cytoscape";
import { html, svg } from "../../ui/dom";
import { centreOf, type Point } from "./arrange";
import type { Board } from "./board";
import type { Editor } from "./editor";
import { itemOf } from "./elements";

// The dashed line from the first node to the pointer, and the words on what lies under it.
function followPointer(board: Board): Element[] {
  const { cy } = board;
  const line = svg("path");
  const tip = html("div", { class: "canvas-tip", hidden: "" });
  cy.on("mousemove", ({ target, renderedPosition: { x, y } }: EventObject) => {
    if (board.origin !== undefined) {
      const start = cy.getElementById(board.idOf(board.origin)).renderedPosition() as Point | undefined;
      if (start) line.setAttribute("d", `M${start.x},${start.y}L${x},${y}`);
    }
    const element = target === cy ? undefined : (target as SingularElementArgument);
    tip.hidden = !element || itemOf(element).kind === "group";
    if (!element || tip.hidden) return;
    tip.replaceChildren(html("span", {}, board.describe(element)));
    tip.style.left = `${Math.max(0, Math.min(x + 12, cy.width() - tip.offsetWidth))}px`;
    tip.style.top = `${y + (y > cy.height() - 70 ? -12 - tip.offsetHeight : 18)}px`;
  });
  cy.on("mouseout tapstart drag viewport drawn", () => (tip.hidden = true));
  cy.on("drawn viewport", () => line.removeAttribute("d"));
  return [svg("svg", { class: "canvas-band", "aria-hidden": "true" }, line), tip];
}

/** Clicks and drags. Gives the elements to lay over the drawing. */
export function usePointer(board: Board, editor: Editor): Element[] {
  const { cy } = board;
  // Cytoscape changes its selection only after it has told of the tap or the box.
  const thenSelect = () =>
    queueMicrotask(() => {
      if (editor.tool === "select") editor.select(board.selectionOf(cy.$(":selected").toArray()));
      else board.showSelection();
    });
  cy.on("boxend", thenSelect);
  cy.on("tap", ({ target, position }: EventObject) => {
    const item = target === cy ? undefined : itemOf(target as SingularElementArgument);
    if (editor.tool === "node" && (!item || item.kind === "group")) editor.addNode(position, item?.group);
    else if (editor.tool !== "select" && item?.kind === "folded") editor.fold(item.group);
    else if (editor.tool === "fail") editor.fail(item?.index);
    else if (editor.tool === "link" || editor.tool === "traffic") editor.pick(item?.name);
    thenSelect();
  });
  cy.on("dbltap", ".group, .folded", ({ target }: EventObjectNode) => {
    if (editor.tool === "select") editor.fold(itemOf(target).group);
  });

  // All that one drag moves, moves alike, and is told of node by node.
  const dragged = new Set<string>();
  cy.on("dragfree", "node", ({ target }: EventObjectNode) => {
    const leaves = target.isParent() ? target.descendants(":childless") : target;
    const first = leaves.first();
    if (dragged.size === 0) {
      const [now, old] = [
        first.position(),
        centreOf(board.namesIn(itemOf(first)).map((name) => board.places.of(name))),
      ];
      const by = { x: now.x - old.x, y: now.y - old.y };
      queueMicrotask(() => {
        editor.move([...dragged], by);
        dragged.clear();
      });
    }
    for (const name of board.namesIn(itemOf(target))) dragged.add(name);
  });
  return followPointer(board);
}
