// The drawing as an SVG file, with its legend and the answer that it shows.
import type { EdgeSingular, NodeSingular, SingularElementArgument } from "cytoscape";
import { svg } from "../../ui/dom";
import { fitted, sheet, standalone, textWidth } from "../../ui/sheet";
import type { Point } from "./arrange";
import type { Board } from "./board";
import { itemOf } from "./elements";
import { legendHeight } from "./ramp";

const margin = 16;

/** `caption` has a line for each entry. */
export function pictureOf({ cy, loads }: Board, caption: string[]): string {
  const [zoom, box] = [cy.zoom(), cy.elements().boundingBox()];
  const lines = [...caption, `Colours: ${loads.note.charAt(0).toLowerCase()}${loads.note.slice(1)}.`].filter(Boolean);
  const width = Math.max(zoom * box.w, 320, ...lines.map((line) => Math.min(900, textWidth(line)))) + 2 * margin;
  const at = ({ x, y }: Point): Point => ({ x: width / 2 + zoom * (x - box.x1 - box.w / 2), y: margin + zoom * (y - box.y1) });
  const pair = (point: Point) => `${at(point).x.toFixed(1)},${at(point).y.toFixed(1)}`;

  function text(element: SingularElementArgument, { x, y }: Point): SVGElement[] {
    const { label, dx = 0, dy, crowded } = itemOf(element);
    if (!element.style("label") || crowded || Number(element.style("text-opacity")) === 0) return [];
    const isAbove = element.isNode() && dy === undefined && element.style("text-valign") === "top";
    const size = zoom * parseFloat(element.style("font-size") as string);
    const spot = at({ x: x + dx, y: y + (isAbove ? -element.outerHeight() / 2 - size / zoom : (dy ?? 0)) });
    const look = { x: spot.x, y: spot.y + 0.35 * size, "text-anchor": "middle", "font-size": size, "font-weight": element.isNode() ? "bold" : "normal" };
    return [svg("text", { ...look, stroke: "#fff", "stroke-width": 4, "stroke-linejoin": "round", "aria-hidden": "true" }, label), svg("text", look, label)];
  }

  function arrow(tip: Point, from: Point, fill: string): SVGElement {
    const angle = (180 / Math.PI) * Math.atan2(tip.y - from.y, tip.x - from.x);
    return svg("path", { d: "M1,0l-12,6v-12z", fill, transform: `translate(${pair(tip)}) rotate(${angle})` });
  }

  function link(edge: EdgeSingular): SVGElement[] {
    const [from, to, middle] = [edge.sourceEndpoint(), edge.targetEndpoint(), edge.midpoint()];
    const control = { x: 2 * middle.x - (from.x + to.x) / 2, y: 2 * middle.y - (from.y + to.y) / 2 };
    const stroke = edge.style("line-color") as string;
    const d = `M${pair(from)}${edge.hasClass("parallel") ? `Q${pair(control)} ` : "L"}${pair(to)}`;
    const pen = edge.hasClass("down") ? { "stroke-width": 2, "stroke-dasharray": "6 4" } : { "stroke-width": 3.5, "stroke-dasharray": "none" };
    return [
      svg("path", { class: "link", d, fill: "none", stroke, ...pen }),
      ...(edge.hasClass("directed") || edge.hasClass("duplex") ? [arrow(to, control, stroke)] : []),
      ...(edge.hasClass("duplex") ? [arrow(from, control, stroke)] : []),
    ];
  }

  function mark(node: NodeSingular): SVGElement {
    const [{ x, y }, w, h] = [at(node.position()), zoom * node.outerWidth(), zoom * node.outerHeight()];
    const isNode = itemOf(node).kind === "node";
    const look = isNode ? { rx: w / 2, fill: "#fff", stroke: "#222" } : { rx: 6, fill: "#eef2f7", stroke: "#9db0c5" };
    return svg("rect", { x: x - w / 2, y: y - h / 2, width: w, height: h, "stroke-width": 1.4, ...look });
  }

  const links = cy.edges(".link").toArray();
  const foot = zoom * box.h + 2 * margin;
  const legend = loads.drawnRamp();
  const top = foot + (legend ? legendHeight + 6 : 0);
  return standalone(
    sheet(
      width,
      top + 18 * lines.length + margin,
      ...cy.nodes(":parent").map(mark),
      ...links.flatMap(link),
      ...cy.nodes(":childless").map(mark),
      ...links.flatMap((edge) => text(edge, edge.midpoint())),
      ...cy.nodes().toArray().flatMap((node) => text(node, node.position())),
      svg("g", { transform: `translate(0,${foot})` }, legend),
      ...lines.map((line, i) => svg("text", { x: margin, y: top + 14 + 18 * i }, fitted(line, width - 2 * margin + 1))),
    ),
  );
}
