import cytoscape from "cytoscape";
import { forceLink, forceManyBody, forceSimulation, mean, pointRadial, range } from "d3";
import type { NetworkNode } from "../data/result";
import { type Edge, type Position, scaledPositions } from "./scaling";

const edgeLength = 60;
// Cytoscape's spring layout takes quadratic time in each step.
const mostForSprings = 100;

// Edges get about their ideal length. Nodes are moved off each other, or the springs would part them at random.
function startingPositions(size: number, edges: Edge[]) {
  const start = scaledPositions(size, edges);
  const along = ([from, to]: Edge, axis: 0 | 1) => (start[from]?.[axis] ?? 0) - (start[to]?.[axis] ?? 0);
  const factor = edgeLength / (mean(edges, (edge) => Math.hypot(along(edge, 0), along(edge, 1))) || 1);
  return start.map(([x, y], i) => ({ x: x * factor + 8 * Math.cos(2.4 * i), y: y * factor + 8 * Math.sin(2.4 * i) }));
}

function laidOut(size: number, edges: Edge[]): Position[] {
  // Springs would hide some links of a nearly complete network behind others.
  if (edges.length > 0.35 * size * (size - 1)) return range(size).map((i) => pointRadial((2 * Math.PI * i) / size, -1));
  const nodes = startingPositions(size, edges);
  if (size > mostForSprings) {
    forceSimulation(nodes)
      .stop()
      .force("link", forceLink(edges.map(([source, target]) => ({ source, target }))).distance(edgeLength))
      .force(
        "charge",
        forceManyBody()
          .theta(1.5)
          .distanceMax(5 * edgeLength),
      )
      .tick(Math.min(150, Math.floor(60_000 / size)));
    return nodes.map(({ x, y }) => [x, y]);
  }
  const graph = cytoscape({
    headless: true,
    layout: { name: "preset" },
    elements: {
      nodes: nodes.map((position, i) => ({ data: { id: `n${i}` }, position })),
      edges: edges.map(([from, to]) => ({ data: { source: `n${from}`, target: `n${to}` } })),
    },
  });
  // These springs pull even when shorter than ideal, so repulsion alone sets the spacing.
  const forces = { idealEdgeLength: () => 1, nodeRepulsion: () => 2e5, gravity: 0.2 };
  graph.layout({ name: "cose", animate: false, randomize: false, initialTemp: 20, numIter: 300, ...forces }).run();
  const positions = graph.nodes().map((node): Position => [node.position("x"), node.position("y")]);
  graph.destroy();
  return positions;
}

// The points of a sweep mostly share their network.
let last = { key: "", positions: [] as Position[] };

/** The nodes' own coordinates if all have them, or else a layout. y grows upwards. */
export function positionsOf(nodes: NetworkNode[], edges: Edge[]): { positions: Position[]; given: boolean } {
  const own = nodes.flatMap(({ x, y }): Position[] => (x == null || y == null ? [] : [[x, y]]));
  if (own.length === nodes.length && new Set(own.map(String)).size > 1) return { positions: own, given: true };
  const pairs = new Map(edges.map(([a, b]): [string, Edge] => [a < b ? `${a} ${b}` : `${b} ${a}`, [a, b]]));
  const key = [nodes.length, ...pairs.keys()].join();
  if (key !== last.key) last = { key, positions: laidOut(nodes.length, [...pairs.values()]) };
  return { positions: last.positions, given: false };
}
