import { extent, group } from "d3";
import type { LinkLoad, Model, NetworkNode } from "../data/result";
import { count, display, distinct } from "../data/text";
import { svg } from "../ui/dom";
import type { Drawing } from "../ui/figure";
import { columnWidth, fitted, pageWidth, sheet, textWidth } from "../ui/sheet";
import { positionsOf } from "./layout";
import { loadRamp, rampHeight } from "./ramp";
import type { Edge, Position } from "./scaling";

const mostNamed = 60;

/** Scales both directions alike, to lie under a legend of height `above`, and be at most `tallest` times as high as wide. */
export function fit(positions: Position[], width: number, above = rampHeight, tallest = 0.7, margin = 26) {
  const [left = 0, right = 0] = extent(positions, ([x]) => x);
  const [bottom = 0, top = 0] = extent(positions, ([, y]) => y);
  const room = width - 2 * margin;
  const factor = Math.min(room / (right - left), (tallest * room) / (top - bottom));
  const zoom = Number.isFinite(factor) ? factor : 0;
  const place = ([x, y]: Position): Position => [
    width / 2 + zoom * (x - (left + right) / 2),
    above + margin + zoom * (top - y),
  ];
  return { points: positions.map(place), height: Math.ceil(above + 2 * margin + zoom * (top - bottom)) };
}

// An arc whose middle lies `bend` to one side, and an arrowhead of the given size there.
function arc([x1, y1]: Position, [x2, y2]: Position, bend: number, size: number) {
  const length = Math.hypot(x2 - x1, y2 - y1) || 1;
  const [dx, dy] = [(x2 - x1) / length, (y2 - y1) / length];
  const at = (ahead: number, aside: number) =>
    `${((x1 + x2) / 2 + ahead * dx - aside * dy).toFixed(1)},${((y1 + y2) / 2 + ahead * dy + aside * dx).toFixed(1)}`;
  return {
    line: `M${at(-length / 2, 0)}Q${at(0, 2 * bend)} ${at(length / 2, 0)}`,
    head: `M${at(size, bend)}L${at(-size, bend + 0.7 * size)}L${at(-size, bend - 0.7 * size)}Z`,
  };
}

/** Links between the same two nodes bend apart, whichever way they lead. */
export function bendsOf(edges: Edge[], spacing: number): number[] {
  const bends = edges.map(() => 0);
  for (const bundle of group(edges.entries(), ([, [a, b]]) => `${Math.min(a, b)} ${Math.max(a, b)}`).values()) {
    const step = Math.min(spacing, (5 * spacing) / bundle.length);
    bundle.forEach(([j, [a, b]], i) => (bends[j] = (a < b ? step : -step) * (i - (bundle.length - 1) / 2)));
  }
  return bends;
}

function nodeName(name: string, [x, y]: Position, width: number): SVGElement[] {
  const text = fitted(name, 110);
  const half = textWidth(text) / 2 + 2;
  const place = { x: Math.max(half, Math.min(width - half, x)), y: y - 8, "text-anchor": "middle", "font-size": 12 };
  return [
    svg("text", { ...place, stroke: "#fff", "stroke-width": 3, "stroke-linejoin": "round" }, text),
    svg("text", place, text),
  ];
}

/** The network, with each link coloured by its utilisation. Without a model, the links give the nodes. */
export function drawNetwork(links: LinkLoad[], title: string, model?: Model): Drawing {
  const nodes: NetworkNode[] =
    model?.nodes ?? distinct(links.flatMap(({ from, to }) => [from, to])).map((name) => ({ name }));
  const index = new Map(nodes.map(({ name }, i) => [name, i]));
  const edges = links.map(({ from, to }): Edge => [index.get(from) ?? 0, index.get(to) ?? 0]);
  const { positions, given } = positionsOf(nodes, edges);
  const width = nodes.length > 25 ? pageWidth : columnWidth;
  const { points, height } = fit(positions, width);
  const pointOf = (node = 0) => points[node] ?? [0, 0];
  const [least = 0, most = 1] = extent(links, (link) => link.utilisation);
  const ramp = loadRamp(least, most, title, width);
  const size = Math.max(0.25, Math.min(1, Math.sqrt(150 / links.length)));
  const bends = bendsOf(edges, 11 * size);

  const lines = svg("g", { class: "links", fill: "none" });
  // The busiest go on top.
  for (const [j, link] of [...links.entries()].sort(([, a], [, b]) => (a.utilisation ?? -1) - (b.utilisation ?? -1))) {
    const { line, head } = arc(pointOf(edges[j]?.[0]), pointOf(edges[j]?.[1]), bends[j] ?? 0, 6 * size);
    const colour = ramp.colour(link.utilisation);
    const thickness = (size * (1.6 + 2.2 * ramp.share(link.utilisation ?? least))).toFixed(2);
    const name = `${link.from} ${model?.directed ? "→" : "–"} ${link.to}${link.name ? ` (${link.name})` : ""}`;
    lines.append(
      svg(
        "path",
        { d: line, stroke: colour, "stroke-width": thickness },
        svg("title", {}, `${name}: ${display(link.utilisation)}`),
      ),
    );
    if (model?.directed) lines.append(svg("path", { class: "arrow", d: head, fill: colour }));
  }
  const dots = svg("g", { class: "nodes", fill: "#fff", stroke: "#222", "stroke-width": size });
  const names = svg("g");
  nodes.forEach(({ name }, i) => {
    const [cx, cy] = pointOf(i);
    dots.append(svg("circle", { cx: cx.toFixed(1), cy: cy.toFixed(1), r: 4 * size }, svg("title", {}, name)));
    if (nodes.length <= mostNamed) names.append(...nodeName(name, [cx, cy], width));
  });

  const caption = [
    `${count(nodes.length, "node")} and ${count(links.length, "link")}; busier links are darker and thicker.`,
    given ? "Nodes lie at their coordinates." : "The layout is automatic.",
    links.some((link) => link.utilisation === null) && "Grey links have no estimate.",
    nodes.length > mostNamed && "Point at a node or link for its name.",
  ];
  return {
    image: sheet(width, height, ramp.legend, lines, dots, names),
    caption: caption.filter(Boolean).join(" "),
    data: () => ({
      columns: ["from", "to", "name", "capacity", "utilisation", "low", "high"],
      rows: links.map((link, j) => [
        link.from,
        link.to,
        link.name,
        model?.links[j]?.capacity,
        link.utilisation,
        link.low,
        link.high,
      ]),
    }),
  };
}
