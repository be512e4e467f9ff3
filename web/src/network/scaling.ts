import { max, mean, range, sum } from "d3";

export type Position = [x: number, y: number];
export type Edge = [from: number, to: number];

// Hops from `source`. Other components count as one hop beyond the farthest node.
function hopsFrom(source: number, neighbours: number[][]): number[] {
  const hops = neighbours.map(() => -1);
  hops[source] = 0;
  const queue = [source];
  for (const node of queue) {
    for (const next of neighbours[node] ?? []) {
      if (hops[next] !== -1) continue;
      hops[next] = (hops[node] ?? 0) + 1;
      queue.push(next);
    }
  }
  const beyond = (max(hops) ?? 0) + 1;
  return hops.map((hop) => (hop < 0 ? beyond : hop));
}

const dot = (a: number[], b: number[]) => sum(a, (value, i) => value * (b[i] ?? 0));

// The leading eigenvector of a symmetric matrix that is orthogonal to `other`, by power iteration.
function leading(matrix: number[][], other: number[]): number[] {
  let vector = matrix.map((_, i) => Math.sin(1 + i * (1 + other.length)));
  for (let step = 0; step < 100; step++) {
    const next = matrix.map((row) => dot(row, vector));
    const along = dot(next, other);
    const rest = next.map((value, i) => value - along * (other[i] ?? 0));
    const length = Math.hypot(...rest) || 1;
    vector = rest.map((value) => value / length);
  }
  return vector;
}

/** Positions whose distances resemble the hop counts: classical scaling on a few pivot nodes, in linear time. */
export function scaledPositions(size: number, edges: Edge[]): Position[] {
  const neighbours = range(size).map((): number[] => []);
  for (const [from, to] of edges) {
    neighbours[from]?.push(to);
    neighbours[to]?.push(from);
  }
  const squares: number[][] = [];
  let nearest = neighbours.map(() => Infinity);
  while (squares.length < Math.min(size, 30)) {
    const hops = hopsFrom(nearest.indexOf(max(nearest) ?? 0), neighbours);
    nearest = nearest.map((hop, i) => Math.min(hop, hops[i] ?? 0));
    squares.push(hops.map((hop) => hop * hop));
  }
  const nodeMeans = range(size).map((i) => mean(squares, (row) => row[i]) ?? 0);
  const centred = squares.map((row) => {
    const offset = (mean(row) ?? 0) - (mean(nodeMeans) ?? 0);
    return row.map((value, i) => value - (nodeMeans[i] ?? 0) - offset);
  });
  const products = centred.map((a) => centred.map((b) => dot(a, b)));
  const first = leading(products, []);
  const second = leading(products, first);
  return range(size).map((i) => {
    const column = centred.map((row) => row[i] ?? 0);
    return [dot(column, first), dot(column, second)];
  });
}
