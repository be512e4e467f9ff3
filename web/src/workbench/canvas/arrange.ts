import { extent, group as groupBy, mean, median } from "d3";
import { positionsOf } from "../../network/layout";
import type { Edge } from "../../network/scaling";
import { lineage, type Network, type Site } from "./network";

/** On the canvas, where y grows downwards. */
export interface Point {
  x: number;
  y: number;
}

/** The usual distance between neighbours on the canvas. */
export const spacing = 110;

export const distance = (a: Point, b: Point): number => Math.hypot(a.x - b.x, a.y - b.y);

export function centreOf(points: Point[]): Point {
  return { x: mean(points, ({ x }) => x) ?? 0, y: mean(points, ({ y }) => y) ?? 0 };
}

/** The factor that brings these points to about the usual spacing. */
export function spreadOf(points: Point[]): number {
  const sample = points.filter((_, i) => i % Math.ceil(points.length / 100) === 0);
  const gaps = sample.map((a) => points.reduce((gap, b) => Math.min(gap, distance(a, b) || Infinity), Infinity));
  return (0.8 * spacing) / (median(gaps.filter(Number.isFinite)) ?? 0.8 * spacing);
}

// Moves two sets of points apart along one axis, if the boxes around them overlap.
function part(a: Point[], b: Point[]): boolean {
  const gap = (Math.min(a.length, b.length) > 1 ? 1.4 : 1) * spacing;
  const overlap = (axis: keyof Point) => {
    const [aLow = 0, aHigh = 0] = extent(a, (point) => point[axis]);
    const [bLow = 0, bHigh = 0] = extent(b, (point) => point[axis]);
    const [forward, back] = [aHigh - bLow + gap, bHigh - aLow + gap];
    return { axis, depth: Math.min(forward, back), sign: forward < back ? 1 : -1 };
  };
  const [x, y] = [overlap("x"), overlap("y")];
  const { axis, depth, sign } = x.depth < y.depth ? x : y;
  if (depth < 1) return false;
  const share = a.length / (a.length + b.length);
  for (const point of a) point[axis] -= sign * depth * (1 - share);
  for (const point of b) point[axis] += sign * depth * share;
  return true;
}

// The layout knows nothing of groups, so each is then moved clear of its siblings, from the inside out.
function partGroups(nodes: (Site & Point)[], depth: number): void {
  const children = groupBy(nodes, (node) => lineage(node.group)[depth] ?? "");
  const loose = (children.get("") ?? []).map((node) => [node]);
  children.delete("");
  const groups = [...children.values()];
  for (const members of groups) partGroups(members, depth + 1);
  const all = [...groups, ...loose];
  const rounds = Math.min(40, 2e5 / (groups.length * all.length));
  for (let round = 0, moved = true; moved && round < rounds; round++) {
    moved = false;
    for (const [i, a] of groups.entries()) for (const b of all.slice(i + 1)) moved = part(a, b) || moved;
  }
}

/** The report's automatic layout, whatever coordinates the nodes have. */
export function arranged({ nodes, links }: Network): Map<string, Point> {
  const sites = [...nodes.values()];
  if (sites.length < 2) return new Map(sites.map(({ name }) => [name, { x: 0, y: 0 }]));
  const index = new Map(sites.map(({ name }, i) => [name, i]));
  const edges = links.map(({ from, to }): Edge => [index.get(from) ?? 0, index.get(to) ?? 0]);
  const bare = sites.map(({ name }) => ({ name }));
  const points = positionsOf(bare, edges).positions.map(([x, y]) => ({ x, y: -y }));
  const factor = spreadOf(points);
  const placed = sites.map((site, i) => ({
    ...site,
    x: factor * (points[i]?.x ?? 0),
    y: factor * (points[i]?.y ?? 0),
  }));
  partGroups(placed, 0);
  return new Map(placed.map(({ name, x, y }) => [name, { x, y }]));
}
