import * as d3 from "d3";
import { svg } from "../ui/dom";
import { fitted, textWidth } from "../ui/sheet";
import type { LegendEntry } from "./spec";
import { boundSymbol, symbols } from "./style";

const lineHeight = 18;

/** A text, after a sample that is centred on the origin. */
export interface Key {
  text: string;
  width: number;
  sample: SVGElement[];
}

export function seriesKey({ label, style, mark, line }: LegendEntry): Key {
  const pen = { stroke: style.colour, "stroke-width": 1.2 };
  const sample: SVGElement[] = [];
  if (line) sample.push(svg("line", { x1: -15, x2: 15, ...pen, "stroke-dasharray": style.dash }));
  if (mark) {
    const d = d3.symbol(symbols[style.shape], style.filled ? 28 : 40)() ?? "";
    sample.push(svg("path", { d, ...pen, fill: style.filled ? style.colour : "#fff" }));
  }
  return { text: label, width: line ? 30 : 10, sample };
}

export function boundKey(axis: "x" | "y"): Key {
  const d = d3.symbol(boundSymbol(axis), 40)() ?? "";
  const transform = axis === "y" ? "translate(0,-3)" : "translate(3,0)";
  return { text: "upper bound", width: 12, sample: [svg("path", { d, transform, fill: "none", stroke: "#000" })] };
}

export function ringKey(text: string): Key {
  return { text, width: 14, sample: [svg("circle", { r: 6, fill: "none", stroke: "#000", "stroke-width": 0.8 })] };
}

export function noteKey(text: string): Key {
  return { text, width: 0, sample: [] };
}

/** Sets the keys in lines between `left` and `right`. */
export function legend(keys: Key[], left: number, right: number) {
  const element = svg("g", { class: "legend" });
  let [x, y] = [left, keys.length > 0 ? lineHeight : 0];
  for (const { text, width, sample } of keys) {
    const indent = width && width + 5;
    const shown = fitted(text, right - left - indent);
    const extent = indent + textWidth(shown);
    if (x > left && x + extent > right) [x, y] = [left, y + lineHeight];
    element.append(
      svg("g", { transform: `translate(${x + width / 2},${y - 8.5})` }, ...sample),
      svg("text", { x: x + indent, y: y - 4 }, shown),
    );
    x += extent + 16;
  }
  return { element, height: y };
}
