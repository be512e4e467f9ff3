// A map of a network, with a label on each link that has room for one.
import { group, max, sort } from "d3";
import { legend } from "../chart/legend";
import type { Ends, ViewNetwork } from "../data/result";
import { count } from "../data/text";
import { svg } from "../ui/dom";
import { fitted, fontSize, pageWidth, sheet, textWidth } from "../ui/sheet";
import { LabelPlacer } from "./labels";
import { positionsOf } from "./layout";
import { bendsOf, fit } from "./network";
import type { Edge, Position } from "./scaling";

export interface Pen {
  colour: string;
  width: number;
  dash?: string;
}
export interface MapPart {
  pen: Pen;
  text: string;
  /** The tooltip. */
  title: string;
  /** The heaviest are drawn on top and labelled first. Above 0 the label is stressed. */
  weight: number;
}
export type MapLink = MapPart & Ends;
export interface MapContent {
  links: MapLink[];
  /** By name, the nodes that are coloured and labelled. */
  nodes?: Map<string, MapPart>;
  directed: boolean;
  keys: [text: string, pen: Pen][];
  caption: string;
}

// More labels than these would hide the network.
const mostLabels = 70;
const mostInLarge = 30;

// Opposite links that look alike become one line without an arrow.
function linesOf({ links, directed }: MapContent): (MapLink & { arrow: boolean })[] {
  if (!directed) return links.map((link) => ({ ...link, arrow: false }));
  const alike = group(links, ({ from, to, text, pen }) => JSON.stringify([[from, to].sort(), text, pen]));
  return [...alike.values()].flatMap((same) => {
    const back = same.filter(({ from }) => from !== same[0]?.from);
    const forth = same
      .filter(({ from }) => from === same[0]?.from)
      .map((link) => {
        const opposite = back.shift();
        return { ...link, title: opposite ? `${link.title}; ${opposite.title}` : link.title, arrow: !opposite };
      });
    return [...forth, ...back.map((link) => ({ ...link, arrow: true }))];
  });
}

// The parabola whose middle lies `bend` to one side. `at` gives a point `aside` from it.
function curveOf([x1, y1]: Position, [x2, y2]: Position, bend: number) {
  const length = Math.hypot(x2 - x1, y2 - y1) || 1;
  const at = (t: number, aside = 0): Position => {
    const off = (4 * bend * t * (1 - t) + aside) / length;
    return [x1 + t * (x2 - x1) - off * (y2 - y1), y1 + t * (y2 - y1) + off * (x2 - x1)];
  };
  return { at, length, path: `M${spot(at(0))}Q${spot(at(0.5, bend))} ${spot(at(1))}` };
}
type Curve = ReturnType<typeof curveOf>;

const spot = ([x, y]: Position): string => `${x.toFixed(1)},${y.toFixed(1)}`;
const stroke = ({ colour, width, dash }: Pen, size = 1) => ({
  stroke: colour,
  "stroke-width": (size * width).toFixed(2),
  "stroke-dasharray": dash ?? "none",
});

function arrowhead({ at, length }: Curve, { colour, width }: Pen, size: number): SVGElement {
  const half = size * (3.5 + width / 2);
  const tip = Math.max(0.6, 1 - (26 * size) / length);
  const base = tip - (2.4 * half) / length;
  return svg("path", {
    class: "arrow",
    d: `M${spot(at(tip))}L${spot(at(base, half))}L${spot(at(base, -half))}Z`,
    fill: colour,
  });
}

function nodeLabel(placer: LabelPlacer, text: string, [x, y]: Position, radius: number, size: number): SVGElement[] {
  const [width, height] = [(1.1 * textWidth(text) * size) / fontSize, size];
  const sides: Position[] = [
    [0, -1],
    [0, 1],
    [1, 0],
    [-1, 0],
    [0.8, -0.9],
    [-0.8, -0.9],
    [0.8, 0.9],
    [-0.8, 0.9],
  ];
  const places = [3, 9].flatMap((gap) =>
    sides.map(([dx, dy], i) => {
      const centre: Position = [x + dx * (width / 2 + radius + gap), y + dy * (height / 2 + radius + gap)];
      return { centre, width, height, penalty: gap / 8 + i / 50 };
    }),
  );
  const centre = placer.place(places)?.centre;
  if (!centre) return [];
  const look = {
    x: centre[0].toFixed(1),
    y: (centre[1] + 0.35 * size).toFixed(1),
    "font-size": size,
    "font-weight": "bold",
  };
  const halo = svg("text", { ...look, stroke: "#fff", "stroke-width": 3, "stroke-linejoin": "round" }, text);
  return [svg("g", { class: "node-label" }, halo, svg("text", look, text))];
}

// A label lies on its link, or else beside it at the end of a short leader.
function linkLabel(placer: LabelPlacer, { text, pen, weight }: MapPart, id: number, { at }: Curve, size: number) {
  const [width, height] = [(textWidth(text) * size) / fontSize + 8, size + 4];
  const places = [0, 16, -16, 32, -32, 46, -46].flatMap((aside) =>
    [0.5, 0.42, 0.58, 0.34, 0.66, 0.26, 0.74, 0.2, 0.8].map((t) => {
      const penalty = Math.abs(t - 0.5) + (aside === 0 ? 0 : 1.5 + Math.abs(aside) / 16);
      return { centre: at(t, aside), foot: at(t), width, height, penalty };
    }),
  );
  const place = placer.place(places, id);
  if (!place) return [];
  const [x, y] = place.centre;
  const box = { x: (x - width / 2).toFixed(1), y: (y - height / 2).toFixed(1), width: width.toFixed(1), height, rx: 3 };
  const label = svg(
    "g",
    { class: "link-label" },
    svg("rect", { ...box, fill: "#fff", stroke: weight > 0 ? pen.colour : "#ddd" }),
    svg(
      "text",
      { x: x.toFixed(1), y: (y + 0.35 * size).toFixed(1), "font-size": size, fill: weight > 0 ? "#000" : "#666" },
      text,
    ),
  );
  return [{ label, leader: svg("path", { d: `M${spot(place.foot)}L${spot(place.centre)}`, stroke: pen.colour }) }];
}

export function drawMap({ nodes }: ViewNetwork, content: MapContent) {
  const lines = sort(linesOf(content), ({ weight }) => -weight);
  const index = new Map(nodes.map(({ name }, i) => [name, i]));
  const edges = lines.map(({ from, to }): Edge => [index.get(from) ?? 0, index.get(to) ?? 0]);
  const { positions, given } = positionsOf(nodes, edges);
  const isLarge = lines.length > mostLabels;
  const size = Math.max(0.35, Math.min(1, Math.sqrt(60 / lines.length)));
  const textSize = lines.length > 30 ? 10 : 12;
  const samples = content.keys.map(([text, pen]) => ({
    text,
    width: 27,
    sample: [svg("path", { d: "M-13.5,0h27", ...stroke(pen) })],
  }));
  const key = legend(samples, 8, pageWidth - 8);
  const tallest = Math.min(1, 0.25 + 0.1 * Math.sqrt(lines.length));
  const bends = bendsOf(edges, isLarge ? 8 * size : lines.length > 30 ? 22 : 44);
  const margin = Math.max(isLarge ? 24 : 44, (max(bends, Math.abs) ?? 0) + 12);
  const { points, height } = fit(positions, pageWidth, key.height, tallest, margin);
  const pointOf = (node = 0): Position => points[node] ?? [0, 0];
  const placer = new LabelPlacer({ width: pageWidth, top: key.height + 2, bottom: height });

  const strokes = svg("g", { class: "links", fill: "none" });
  const drawn = lines.map((line, j) => {
    const curve = curveOf(pointOf(edges[j]?.[0]), pointOf(edges[j]?.[1]), bends[j] ?? 0);
    placer.addLine(j, curve.at, curve.length);
    if (line.arrow) strokes.prepend(arrowhead(curve, line.pen, size));
    const opacity = isLarge && j >= mostInLarge ? 0.4 : 1;
    strokes.prepend(svg("path", { d: curve.path, ...stroke(line.pen, size), opacity }, svg("title", {}, line.title)));
    return { line, curve, j };
  });
  const dots = svg("g", { class: "nodes", stroke: "#222", "stroke-width": 1.5 * size });
  const sites = nodes.map(({ name }, i) => {
    const part = content.nodes?.get(name);
    const [centre, radius] = [pointOf(i), size * (part ? 5 + part.pen.width : 5)];
    placer.reserve({ centre, width: 2 * radius, height: 2 * radius });
    const look = { cx: centre[0].toFixed(1), cy: centre[1].toFixed(1), r: radius, fill: part?.pen.colour ?? "#fff" };
    dots.append(svg("circle", look, svg("title", {}, part?.title ?? name)));
    return { name, part, centre, radius };
  });

  // In a large network only the heaviest links and their ends, or the heaviest nodes, are labelled.
  const labelled = drawn
    .filter(({ line }) => line.text && (!isLarge || line.weight > 0))
    .slice(0, isLarge ? mostInLarge : mostLabels);
  const ends = new Set(labelled.flatMap(({ line }) => [line.from, line.to]));
  const names = sort(sites, ({ part }) => -(part?.weight ?? 0))
    .filter(({ name, part }, i) => nodes.length <= mostLabels || ends.has(name) || (part && i < mostInLarge))
    .flatMap(({ name, part, centre, radius }) =>
      nodeLabel(placer, fitted(name, 150) + (part ? `: ${part.text}` : ""), centre, radius, textSize),
    );
  const labels = labelled.flatMap(({ line, curve, j }) => linkLabel(placer, line, j, curve, textSize));

  const unlabelled = lines.filter(({ text }) => text).length - labels.length;
  const caption = [
    content.caption,
    content.directed &&
      lines.some(({ arrow }) => !arrow) &&
      "A line without an arrow stands for both directions, each with that value.",
    unlabelled > 0 && `For want of room, labels are left off ${count(unlabelled, "line")}; the table has all.`,
    isLarge && labelled.length > 0 && `Lines beyond the ${mostInLarge} that matter most are paler.`,
    names.length < nodes.length && "Point at a node for its name.",
    !given && "The layout is automatic, and not geographic.",
  ];
  const leaders = svg("g", {}, ...labels.map(({ leader }) => leader));
  const texts = svg("g", { "text-anchor": "middle" }, ...labels.map(({ label }) => label), ...names);
  return {
    image: sheet(pageWidth, height, key.element, strokes, leaders, dots, texts),
    caption: caption.filter(Boolean).join(" "),
  };
}
