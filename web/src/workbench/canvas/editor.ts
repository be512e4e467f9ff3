import { group as groupBy } from "d3";
import { count } from "../../data/text";
import { addDemand, addLink, addNode, placeNodes, removeLinks, removeNodes, setGroup } from "../document/edits";
import { toggleDown } from "../question";
import type { ScenarioFile } from "../scenario";
import type { Selection, Store } from "../store";
import { arranged, centreOf, type Point } from "./arrange";
import type { Board } from "./board";
import { lineage, membersOf, parentOf, within } from "./network";

export type Tool = "select" | "node" | "link" | "traffic" | "fail";

/** What the user can do to the network, by pointer or by key. Each edit is one step of undo, and is announced. */
export class Editor {
  tool: Tool = "select";

  constructor(
    private readonly store: Store,
    private readonly board: Board,
  ) {}

  use(tool: Tool): void {
    this.tool = tool;
    this.board.origin = undefined;
    this.board.showsDemands = tool === "traffic";
    this.board.draw();
  }

  select(selection: Partial<Selection>): void {
    this.store.set({ selection: { nodes: [], links: [], ...selection } });
  }

  /** The selected nodes, or those of the selected group. */
  get selectedNodes(): string[] {
    const { nodes, group } = this.store.state.selection;
    return group === undefined
      ? nodes.filter((name) => this.board.network.nodes.has(name))
      : this.board.namesIn({ group });
  }

  // `change` gives what to announce. Gives false if the edit is refused.
  private edit(label: string, change: (draft: ScenarioFile) => string, merge?: string): boolean {
    let message = "";
    try {
      if (this.board.network.linked) throw new Error("Copy the linked files into the scenario to edit this network.");
      this.store.edit(label, (draft) => void (message = change(draft)), merge);
    } catch (error) {
      this.board.draw();
      this.store.announce(error instanceof Error ? error.message : String(error));
      return false;
    }
    if (message) this.store.announce(message);
    return message !== "";
  }

  // Nodes without coordinates get theirs too: a report uses coordinates only if every node has them.
  private place(draft: ScenarioFile, points: [string, Point][]): void {
    const { places, cy } = this.board;
    const all = [...places.unplaced.map((name): [string, Point] => [name, places.of(name)]), ...points];
    if (all.length > 0) placeNodes(draft, new Map(all.map(([name, point]) => [name, places.inFile(point, cy.zoom())])));
  }

  addNode(at: Point, group?: string): void {
    const { x, y } = this.board.places.inFile(at, this.board.cy.zoom());
    let name = "";
    const done = this.edit("Add node", (draft) => {
      this.place(draft, []);
      name = addNode(draft, x, y);
      if (group) setGroup(draft, [name], group);
      return `Added node ${name}.`;
    });
    if (done) this.select({ nodes: [name] });
  }

  /** Takes a node as the first or the second end of a link or demand. Anything else cancels. */
  pick(to: string | undefined): void {
    const from = this.board.origin;
    const begins = from === undefined || !this.board.network.nodes.has(from);
    this.board.origin = begins ? to : undefined;
    this.board.draw();
    if (to === undefined || from === to) return;
    if (begins) {
      this.store.announce(`From ${to}: now choose the other node.`);
    } else if (this.tool === "link") {
      let index = 0;
      const done = this.edit("Add link", (draft) => {
        index = addLink(draft, from, to);
        return `Added a link from ${from} to ${to}.`;
      });
      if (done) this.select({ links: [index] });
    } else {
      const done = this.edit("Add traffic", (draft) => {
        addDemand(draft, from, to);
        return `Added traffic from ${from} to ${to}. Set its load under Traffic.`;
      });
      if (done) this.select({ nodes: [from] });
    }
  }

  /** Takes a link out of service, or restores it. This is no edit: the file and the history stay as they are. */
  fail(index: number | undefined): void {
    const link = this.board.network.links.find((one) => one.index === index);
    if (!link) return this.store.announce("Choose a link to fail: click it, or go to it with the arrow keys.");
    const name = `The link ${link.from} – ${link.to}`;
    if (this.board.isDown(link) && !this.store.state.down.includes(link.index)) {
      return this.store.announce(`${name} has down = true in the scenario. Remove that in the Text view.`);
    }
    this.store.announce(toggleDown(this.store, [link.index]) ? `${name} is down. This is not saved.` : `${name} is in service again.`);
  }

  move(names: string[], by: Point, merge?: string): void {
    if (names.length === 0) return this.store.announce("Select the nodes to move first.");
    const moved = names.map((name): [string, Point] => {
      const { x, y } = this.board.places.of(name);
      return [name, { x: x + by.x, y: y + by.y }];
    });
    const what = names.length === 1 ? `node ${names.join()}` : count(names.length, "node");
    const change = (draft: ScenarioFile) => {
      this.place(draft, moved);
      return `Moved ${what}.`;
    };
    this.edit(`Move ${what}`, change, merge);
    this.board.draw();
  }

  arrange(): void {
    const { network, places, viewport } = this.board;
    if (network.nodes.size === 0) return this.store.announce("There are no nodes to arrange.");
    const points = arranged(network);
    const [old, now] = [centreOf([...points.keys()].map((name) => places.of(name))), centreOf([...points.values()])];
    for (const [name, { x, y }] of points) points.set(name, { x: x + old.x - now.x, y: y + old.y - now.y });
    const done = this.edit("Arrange", (draft) => {
      this.place(draft, [...points]);
      return "Arranged the nodes. Undo puts them back.";
    });
    if (done) viewport.fit();
  }

  /** Deleting a group keeps its nodes. */
  remove(): void {
    const { nodes, links, group } = this.store.state.selection;
    if (group === undefined && nodes.length + links.length === 0)
      return this.store.announce("Select something to delete.");
    const done = this.edit(group === undefined ? "Delete" : "Ungroup", (draft) => {
      if (group !== undefined) {
        this.regroup(draft, this.selectedNodes, (old) => `${parentOf(group)}${old.slice(group.length)}`);
        return `Removed group ${group}. Its nodes remain.`;
      }
      if (links.length > 0) removeLinks(draft, links);
      if (nodes.length === 0) return `Deleted ${count(links.length, "link")}.`;
      removeNodes(draft, nodes);
      return `Deleted ${nodes.length === 1 ? `node ${nodes.join()} with its` : `${nodes.length} nodes with their`} links and traffic.`;
    });
    if (done) this.select({});
  }

  /** The new group lies in the innermost one that holds the selection, and whole groups nest in it. */
  group(): void {
    const { network } = this.board;
    const names = new Set(this.selectedNodes);
    if (names.size === 0) return this.store.announce("Select the nodes to group first: Shift-click or Shift-drag.");
    const homes = [...names].map((name) => network.nodes.get(name)?.group ?? "");
    const all = new Set([...network.nodes.values()].flatMap(({ group }) => lineage(group)));
    const whole = new Set([...all].filter((group) => membersOf(network, group).every(({ name }) => names.has(name))));
    const holdsAll = (group: string) => !whole.has(group) && homes.every((home) => within(home, group));
    const outer = lineage(homes[0] ?? "")
      .filter(holdsAll)
      .pop();
    const numbered = (n: number) => `${outer ? `${outer}/` : ""}group${n}`;
    let n = 1;
    while (all.has(numbered(n))) n++;
    const group = numbered(n);
    const done = this.edit("Group", (draft) => {
      this.regroup(draft, [...names], (old) => {
        const kept = lineage(old).findIndex((inner) => whole.has(inner));
        return kept < 0 ? group : [group, ...old.split("/").slice(kept)].join("/");
      });
      return `Grouped ${count(names.size, "node")} as ${group}.`;
    });
    if (done) this.select({ group });
  }

  private regroup(draft: ScenarioFile, names: string[], renamed: (old: string) => string): void {
    for (const [old, members] of groupBy(names, (name) => this.board.network.nodes.get(name)?.group ?? "")) {
      setGroup(draft, members, renamed(old).replace(/^\//, "") || undefined);
    }
  }

  /** Folds or unfolds a group: by default the selected one, or the selected node's, or else all. */
  fold(group = this.store.state.selection.group): void {
    const { folded, network, topGroups } = this.board;
    group ??= network.nodes.get(this.selectedNodes[0] ?? "")?.group || undefined;
    const groups = group === undefined ? topGroups : [group];
    if (groups.length === 0) return this.store.announce("There are no groups to fold. Select nodes and group them.");
    const unfolds = groups.some((one) => folded.has(one));
    for (const one of groups) folded[unfolds ? "delete" : "add"](one);
    this.board.draw();
    this.select({ group });
    this.store.announce(`${unfolds ? "Unfolded" : "Folded"} ${group === undefined ? "all groups" : `group ${group}`}.`);
  }
}
