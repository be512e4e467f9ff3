// What is drawn of a network, and bringing Cytoscape up to date with it.
import type { Core, ElementDefinition, SingularElementArgument } from "cytoscape";
import { group as groupBy } from "d3";
import { visible } from "../../data/text";
import { fitted } from "../../ui/sheet";
import { centreOf } from "./arrange";
import { type Link, lineage, type Network, parentOf } from "./network";
import type { Places } from "./places";

const mostLabelled = 60;

/** The data of an element: `name` for a node, `group` for a group, `index` for a link. */
export interface Item {
  id: string;
  kind: "node" | "group" | "folded" | "link" | "demand";
  label: string;
  name?: string;
  group?: string;
  index?: number;
  parent?: string;
  source?: string;
  target?: string;
  colour?: string;
  /** The offset of its label, and whether that found no room. */
  dx?: number;
  dy?: number;
  crowded?: boolean;
}
export interface Shape extends ElementDefinition {
  data: Item;
}

export const itemOf = (element: SingularElementArgument): Item => element.data() as Item;

const short = (name: string) => (name.length > 16 ? fitted(name, 130) : visible(name));
const lastPart = (group: string) => short(group.slice(group.lastIndexOf("/") + 1));

/** The id of what shows a node: its own, or that of the outermost folded group around it. */
export function shownAs({ nodes }: Network, folded: Set<string>, name: string): string {
  const group = lineage(nodes.get(name)?.group ?? "").find((outer) => folded.has(outer));
  return group === undefined ? `node:${name}` : `folded:${group}`;
}

/** Each group comes before what it holds. */
export function nodeShapes(network: Network, folded: Set<string>, places: Places): Shape[] {
  const shapes = new Map<string, Shape>();
  const add = (data: Item, inside: string, position?: Shape["position"]) =>
    shapes.set(data.id, {
      data: { ...data, parent: inside ? `group:${inside}` : undefined },
      position,
      classes: data.kind === "node" && data.label.length <= 2 ? "node brief" : data.kind,
    });
  for (const [id, members] of groupBy(network.nodes.values(), ({ name }) => shownAs(network, folded, name))) {
    const shown = id.slice(id.indexOf(":") + 1);
    const isNode = id.startsWith("node:");
    const inside = isNode ? (members[0]?.group ?? "") : parentOf(shown);
    for (const group of lineage(inside)) {
      add({ id: `group:${group}`, kind: "group", group, label: lastPart(group) }, parentOf(group));
    }
    const position = centreOf(members.map(({ name }) => places.of(name)));
    if (isNode) add({ id, kind: "node", name: shown, label: short(shown) }, inside, position);
    else add({ id, kind: "folded", group: shown, label: `${lastPart(shown)} (${members.length})` }, inside, position);
  }
  return [...shapes.values()];
}

/** A link that leaves a folded group ends at the group, and one inside it is left out. */
export function linkShapes(network: Network, folded: Set<string>, colourOf: (link: Link) => string, isDown: (link: Link) => boolean): Shape[] {
  const drawn = network.links
    .map((link) => ({ link, source: shownAs(network, folded, link.from), target: shownAs(network, folded, link.to) }))
    .filter(({ source, target }) => source !== target);
  return [...groupBy(drawn, ({ source, target }) => JSON.stringify([source, target].sort())).values()].flatMap(
    (bundle) =>
      bundle.map(({ link, source, target }, i): Shape => {
        const id = `link:${JSON.stringify([source, target, i])}`;
        const label = isDown(link) ? "× down" : String(link.capacity ?? "?");
        const looks = [
          "link",
          bundle.length > 1 && "parallel",
          network.direction !== "shared" && network.direction,
          drawn.length <= mostLabelled && "labelled",
          isDown(link) && "down",
        ];
        return {
          data: { id, kind: "link", index: link.index, source, target, label, colour: colourOf(link) },
          classes: looks.filter(Boolean).join(" "),
        };
      }),
  );
}

/** Touches only the elements that differ from their shapes. */
export function reconcile(cy: Core, shapes: Shape[]): void {
  const wanted = new Map(shapes.map((shape) => [shape.data.id, shape]));
  // Removing a node takes its links and children too; those still wanted come back below.
  cy.elements()
    .filter((element) => {
      const shape = wanted.get(element.id());
      return !shape || shape.data.parent !== itemOf(element).parent;
    })
    .remove();
  const missing: Shape[] = [];
  for (const shape of shapes) {
    const element = cy.getElementById(shape.data.id);
    if (element.empty()) {
      missing.push(shape);
      continue;
    }
    const [old, { label, index, colour }] = [itemOf(element), shape.data];
    if (old.label !== label || old.colour !== colour) element.data({ label, colour });
    // No style depends on the index, so it is set without a redraw.
    old.index = index;
    if (element.classes().join(" ") !== shape.classes) element.classes(shape.classes ?? "");
    if (!shape.position || element.grabbed()) continue;
    const { x, y } = element.position();
    if (x !== shape.position.x || y !== shape.position.y) element.position(shape.position);
  }
  cy.add(missing);
}
