import type { SingularElementArgument } from "cytoscape";
import { least } from "d3";
import type { Selection, Store } from "../store";
import { distance, type Point } from "./arrange";
import type { Board } from "./board";
import type { Editor } from "./editor";
import { itemOf } from "./elements";

const middleOf = (element: SingularElementArgument): Point =>
  element.isEdge() ? element.midpoint() : element.position();

/** The keyboard's place in the drawing. It selects what it comes to, along with what has been kept. */
export class Cursor {
  private id = "";
  /** The node whose links are being visited. */
  private hub = "";
  private readonly kept = new Set<string>();
  private own: Selection | undefined;
  private selecting = false;

  constructor(
    private readonly store: Store,
    private readonly board: Board,
    private readonly editor: Editor,
  ) {
    store.watch(["selection"], () => {
      if (this.selecting || store.state.selection === this.own) return;
      this.kept.clear();
      const selected = board.cy.$(":selected");
      this.id = selected.empty() ? "" : selected.last().id();
      if (selected.length === 1) board.viewport.reveal(selected.first());
    });
  }

  get at(): SingularElementArgument | undefined {
    return this.board.cy.getElementById(this.id).toArray()[0];
  }

  private visit(element: SingularElementArgument | undefined, note = ""): void {
    if (!element) return;
    this.id = element.id();
    if (element.isNode()) this.hub = this.id;
    const elements = [...new Set([...this.kept, this.id])].flatMap((id) => this.board.cy.getElementById(id).toArray());
    this.selecting = true;
    this.editor.select(this.board.selectionOf(elements));
    this.selecting = false;
    this.own = this.store.state.selection;
    this.board.viewport.reveal(element);
    this.store.announce(`${this.board.describe(element)}${note}.`);
  }

  /** To the nearest node in a direction or, with the tools Select and Fail link, a link of the present node. */
  step(direction: Point): void {
    const { at } = this;
    const nodes: SingularElementArgument[] = this.board.cy.nodes(":childless").toArray();
    if (!at) return this.visit(least(nodes, (node) => distance(middleOf(node), this.board.viewport.centre)));
    const links = at.isNode() && ["select", "fail"].includes(this.editor.tool) ? at.connectedEdges(".link").toArray() : [];
    const from = middleOf(at);
    const cost = (element: SingularElementArgument) => {
      const [x, y] = [middleOf(element).x - from.x, middleOf(element).y - from.y];
      const ahead = x * direction.x + y * direction.y;
      return ahead > 0 ? ahead + 2 * Math.abs(x * direction.y - y * direction.x) : Infinity;
    };
    const next = least([...nodes, ...links], cost);
    if (next && cost(next) < Infinity) this.visit(next);
    else this.store.announce("Nothing lies that way.");
  }

  private cycle(elements: SingularElementArgument[], by: number): void {
    const index = elements.findIndex((element) => element.id() === this.id);
    this.visit(elements.at(index < 0 ? Math.min(0, by) : (index + by) % elements.length));
  }

  /** Through every node and group in turn. */
  nextNode(by: number): void {
    this.cycle(this.board.cy.nodes().toArray(), by);
  }

  nextLink(by: number): void {
    const { at } = this;
    if (!at) return this.store.announce("Go to a node first, with the arrow keys.");
    if (at.isNode()) this.hub = at.id();
    else if (![itemOf(at).source, itemOf(at).target].includes(this.hub)) this.hub = itemOf(at).source ?? "";
    this.cycle(this.board.cy.getElementById(this.hub).connectedEdges(".link").toArray(), by);
  }

  /** To the group around it. */
  outwards(): void {
    const { at } = this;
    if (at?.isNode()) this.visit(at.parent().toArray()[0]);
  }

  toggleKept(): void {
    const wasKept = this.kept.delete(this.id);
    if (!wasKept) this.kept.add(this.id);
    this.visit(this.at, wasKept ? ": no longer kept" : ": kept in the selection");
  }

  /** What a click here would do with the present tool. */
  act(): void {
    const { at, board, editor } = this;
    const item = at && itemOf(at);
    if (editor.tool === "node") {
      const group = item?.kind === "group" ? item.group : board.network.nodes.get(item?.name ?? "")?.group;
      editor.addNode(board.places.freeSpot(at ? middleOf(at) : board.viewport.centre), group);
    } else if (item?.group !== undefined) editor.fold(item.group);
    else if (editor.tool === "select") return;
    else if (editor.tool === "fail") editor.fail(item?.index);
    else if (item?.name === undefined) this.store.announce("Go to a node first, with the arrow keys.");
    else {
      editor.pick(item.name);
      // The next link most likely starts where this one ended.
      this.id = item.id;
    }
  }
}
