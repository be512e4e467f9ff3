import { arranged, centreOf, distance, type Point, spacing, spreadOf } from "./arrange";
import type { Network } from "./network";

// Nodes that all lie on one spot have no useful coordinates.
function coordinatesOf({ nodes }: Network): Map<string, Point> {
  const given = new Map<string, Point>();
  for (const { name, x, y } of nodes.values()) if (x !== undefined && y !== undefined) given.set(name, { x, y });
  const spots = new Set([...given.values()].map(({ x, y }) => `${x} ${y}`));
  return given.size > 1 && spots.size === 1 ? new Map<string, Point>() : given;
}

/** Where the nodes lie on the canvas. In the file y grows upwards, and the unit is the file's own. */
export class Places {
  /** Canvas units in one unit of the file. */
  private factor = 1;
  private points = new Map<string, Point>();
  /** For nodes without coordinates. It outlives them, so that undo puts a node back. */
  private chosen = new Map<string, Point>();
  /** The nodes without coordinates. */
  unplaced: string[] = [];

  of(name: string): Point {
    return this.points.get(name) ?? { x: 0, y: 0 };
  }

  /** Rounded to what a pointer can tell apart at this zoom. */
  inFile({ x, y }: Point, zoom: number): Point {
    const digits = Math.max(0, Math.min(20, Math.ceil(Math.log10(this.factor * Math.max(1, zoom)))));
    const rounded = (value: number) => Number((value / this.factor).toFixed(digits)) + 0;
    return { x: rounded(x), y: rounded(-y) };
  }

  /** The first spot that no node crowds, on a spiral from `near`. */
  freeSpot(near: Point): Point {
    const taken = [...this.points.values()];
    for (let step = 0; ; step++) {
      const [radius, angle] = [spacing * Math.ceil(step / 6), ((1 - step) * Math.PI) / 3];
      const spot = { x: near.x + radius * Math.cos(angle), y: near.y + radius * Math.sin(angle) };
      if (taken.every((point) => distance(point, spot) > 0.6 * spacing)) return spot;
    }
  }

  /** Follows an edit. Gives true if it had to start afresh: on request, or because the network is mostly new. */
  update(network: Network, afresh: boolean): boolean {
    const given = coordinatesOf(network);
    const [before, names] = [[...this.points], [...network.nodes.keys()]];
    const fresh = names.filter((name) => !this.points.has(name) && !this.chosen.has(name));
    afresh ||= fresh.length > 1 && fresh.length > 0.7 * names.length;
    if (afresh) {
      this.factor = spreadOf([...given.values()]);
      this.chosen = given.size === 0 ? arranged(network) : new Map<string, Point>();
    } else if (before.length === names.length) {
      // A new name in the place of an old one is a renamed node.
      before.forEach(([old, point], i) => {
        if (!network.nodes.has(old) && !given.has(names[i] ?? "")) this.chosen.set(names[i] ?? "", point);
      });
    }
    this.points = new Map();
    for (const name of names) {
      const own = given.get(name);
      const point = own ? { x: own.x * this.factor, y: -own.y * this.factor } : this.chosen.get(name);
      if (point) this.points.set(name, point);
    }
    for (const name of names) if (!this.points.has(name)) this.choose(name, network);
    this.points = new Map(names.map((name) => [name, this.of(name)]));
    this.unplaced = names.filter((name) => !given.has(name));
    return afresh;
  }

  // Beside its neighbours, or else near the middle.
  private choose(name: string, { links }: Network): void {
    const neighbours = links.flatMap(({ from, to }) => (from === name ? [to] : to === name ? [from] : []));
    const near = neighbours.flatMap((other) => this.points.get(other) ?? []);
    const spot = this.freeSpot(centreOf(near.length > 0 ? near : [...this.points.values()]));
    this.points.set(name, spot);
    this.chosen.set(name, spot);
  }
}
