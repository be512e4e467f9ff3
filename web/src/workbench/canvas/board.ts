import cytoscape, { type Core, type SingularElementArgument } from "cytoscape";
import { count } from "../../data/text";
import type { Model } from "../../data/result";
import { directionSigns, endsOf, nodesOf } from "../document/reading";
import type { LinkEntry } from "../scenario";
import type { Selection, Store } from "../store";
import { type Item, itemOf, linkShapes, nodeShapes, reconcile, type Shape, shownAs } from "./elements";
import { Loads } from "./loads";
import { Places } from "./places";
import { type Link, lineage, membersOf, type Network, networkOf, tablesOf } from "./network";
import { Viewport } from "./viewport";

const staleAfter = 400;
const mostDemands = 40;

/** Keeps the drawing equal to the store: the network, its colours, its fault and the selection. */
export class Board {
  readonly cy: Core;
  readonly viewport: Viewport;
  readonly places = new Places();
  readonly loads = new Loads();
  readonly folded = new Set<string>();
  network: Network = networkOf({});
  showsDemands = false;
  /** The node from which a link or demand is being drawn. */
  origin: string | undefined;
  private model: Model | undefined;
  /** Whether the network has changed since the last answer that was of it. */
  private edited = true;
  private dimmed = false;
  private dimTimer: number | undefined;
  private seen: Partial<Store["state"]> = {};

  constructor(
    private readonly store: Store,
    container: HTMLElement,
  ) {
    this.cy = cytoscape({ container, layout: { name: "preset" }, minZoom: 1e-4, maxZoom: 1e3 });
    this.viewport = new Viewport(this.cy, container);
    this.loads.choice.element.addEventListener("change", () => {
      this.loads.drawLegend();
      this.draw();
    });
    store.watch(["scenario", "opened", "preview", "answer", "down"], () => this.follow());
    store.watch(["selection"], () => this.showSelection());
  }

  private follow(): void {
    const { scenario, opened, preview, answer, down } = this.store.state;
    const seen = this.seen;
    this.seen = { scenario, opened, preview, answer, down };
    const isNew = opened !== seen.opened;
    // An answer that comes together with an edit cannot be of it.
    const answered = preview !== seen.preview && !preview.stale && (scenario === seen.scenario || !seen.scenario);
    if (isNew) {
      this.folded.clear();
      this.model = this.origin = undefined;
    }
    if (answered) this.model = preview.result?.model ?? this.model;
    const changed = isNew || scenario.network !== seen.scenario?.network || (answered && this.network.linked);
    if (changed) this.network = networkOf(scenario, this.model);
    const afresh = changed && this.places.update(this.network, isNew);
    this.edited = !answered && (this.edited || changed);
    const isFresh = (answer !== seen.answer || (changed && answered)) && (scenario === seen.scenario || !seen.scenario);
    // While the load slider moves, answers are late but still of these links.
    const usable = isFresh && (!answer?.stale || (!this.edited && answer.result !== seen.answer?.result));
    if (usable || isNew) this.loads.take(usable ? answer : undefined, this.network, (link) => this.isDown(link));
    this.dimLater(answer?.stale ?? false, usable);
    if (changed || usable || answered || down !== seen.down || this.showsDemands) this.draw();
    if (afresh) this.viewport.fit();
  }

  /** Whether the user has failed it, or the file says that it is down. */
  isDown({ index, entry }: Link): boolean {
    return this.store.state.down.includes(index) || (!this.network.linked && (entry as LinkEntry).down === true);
  }

  private dimLater(stale: boolean, restart: boolean): void {
    if (restart) {
      clearTimeout(this.dimTimer);
      [this.dimTimer, this.dimmed] = [undefined, false];
    }
    if (!stale) return;
    this.dimTimer ??= setTimeout(() => {
      this.dimmed = true;
      this.draw();
    }, staleAfter);
  }

  draw(): void {
    const { network, folded } = this;
    const nodes = nodeShapes(network, folded, this.places);
    const links = linkShapes(network, folded, (link) => this.loads.colour(link), (link) => this.isDown(link));
    const faults = this.faults(links);
    const origin = this.origin === undefined ? undefined : this.idOf(this.origin);
    for (const shape of [...nodes, ...links]) {
      const { id, kind } = shape.data;
      const marks = [
        this.dimmed && kind === "link" && "stale",
        faults.includes(id) && "fault",
        id === origin && "origin",
      ];
      shape.classes = [shape.classes, ...marks].filter(Boolean).join(" ");
    }
    this.cy.batch(() => reconcile(this.cy, [...nodes, ...links, ...this.demandShapes()]));
    this.cy.autoungrabify(network.linked);
    this.showSelection();
    this.viewport.placeLabels();
    this.cy.emit("drawn");
  }

  idOf(name: string): string {
    return shownAs(this.network, this.folded, name);
  }

  // The ids of what the preview's problem names. A link that is not drawn is marked by its ends.
  private faults(links: Shape[]): string[] {
    const { scenario, preview } = this.store.state;
    const [, list, index] = /^\w+\.(nodes|links|demands|routes)\[(\d+)\]/.exec(preview.problem?.field ?? "") ?? [];
    if (!list || preview.stale) return [];
    const at = Number(index);
    if (list === "nodes") return [this.idOf(nodesOf(scenario)[at]?.name ?? "")];
    const link = list === "links" && links.find(({ data }) => data.index === at);
    if (link) return [link.data.id];
    const lists = {
      links: scenario.network?.links,
      demands: scenario.traffic?.demands,
      routes: scenario.routing?.routes,
    };
    const entry = lists[list as keyof typeof lists]?.[at];
    return entry ? endsOf(entry).map((end) => this.idOf(end)) : [];
  }

  // Of many demands only the last is drawn: it is the one just added.
  private demandShapes(): Shape[] {
    const demands = this.showsDemands ? tablesOf(this.store.state.scenario.traffic?.demands) : [];
    const shapes = new Map<string, Shape>();
    for (const [, demand] of demands.slice(demands.length > mostDemands ? -1 : 0)) {
      const ends = endsOf(demand);
      const [source, target] = ends.map((end) => this.idOf(end));
      if (source === target || !ends.every((end) => this.network.nodes.has(end))) continue;
      const id = `demand:${JSON.stringify([source, target])}`;
      const data: Item = { id, kind: "demand", source, target, label: "", colour: "#c4590a" };
      shapes.set(id, { data, classes: "demand directed", selectable: false });
    }
    return [...shapes.values()];
  }

  showSelection(): void {
    const { nodes, links, group } = this.store.state.selection;
    const [ids, indices] = [new Set(nodes.map((name) => this.idOf(name))), new Set(links)];
    const wanted = this.cy.elements().filter((element) => {
      const item = itemOf(element);
      return ids.has(item.id) || indices.has(item.index ?? -1) || (group !== undefined && item.group === group);
    });
    this.cy.$(":selected").difference(wanted).unselect();
    wanted.select();
  }

  /** A group alone is selected as such. Among other things, a folded group stands for its nodes. */
  selectionOf(elements: SingularElementArgument[]): Selection {
    const items = elements.map(itemOf);
    if (items.length === 1 && items[0]?.group !== undefined) return { nodes: [], links: [], group: items[0].group };
    const counted = items.every(({ kind }) => kind === "group") ? items : items.filter(({ kind }) => kind !== "group");
    return {
      nodes: [...new Set(counted.flatMap((item) => this.namesIn(item)))],
      links: items.flatMap(({ index }) => index ?? []),
    };
  }

  namesIn({ name, group }: Pick<Item, "name" | "group">): string[] {
    if (group !== undefined) return membersOf(this.network, group).map((node) => node.name);
    return name === undefined ? [] : [name];
  }

  /** The outermost groups. */
  get topGroups(): string[] {
    return [...new Set([...this.network.nodes.values()].flatMap(({ group }) => lineage(group)[0] ?? []))];
  }

  describe(element: SingularElementArgument): string {
    const { kind, name = "", group, index } = itemOf(element);
    const link = this.network.links.find((candidate) => candidate.index === index);
    if (link) {
      const ends = `Link ${link.from} ${directionSigns[this.network.direction]} ${link.to}`;
      const figures = this.isDown(link) ? ["down"] : this.store.state.answer?.stale ? [] : this.loads.words(link);
      return [ends, `capacity ${link.capacity ?? "not given"}`, ...figures].join(", ");
    }
    if (group !== undefined) {
      return `Group ${group}, ${count(this.namesIn({ group }).length, "node")}${kind === "folded" ? ", folded" : ""}`;
    }
    const degree = this.network.links.filter(({ from, to }) => from === name || to === name).length;
    const home = this.network.nodes.get(name)?.group;
    return `Node ${name}${home ? ` in ${home}` : ""}, ${count(degree, "link")}`;
  }
}
