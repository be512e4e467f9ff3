import * as Plot from "@observablehq/plot";
import { group } from "d3";
import { svg } from "../ui/dom";
import { fitted, fontSize } from "../ui/sheet";
import { seriesMarks } from "./marks";
import type { Scale } from "./scale";
import type { Chart, Datum, Series } from "./spec";

export interface Frame {
  x: Scale;
  y: Scale;
  width: number;
  height: number;
  /** All series of the chart. */
  series: Series[];
  radius: number;
  /** Whether the names of categories are turned. */
  slanted: boolean;
}

export const longestTick = 130;
export const longestRowName = 340;
export const referenceLook = { stroke: "#666", strokeWidth: 1, strokeDasharray: "4 2" };

function raiseExponents(panel: Element, axis: "x" | "y") {
  for (const text of panel.querySelectorAll(`[aria-label="${axis}-axis tick label"] text`)) {
    const [base = "", exponent] = text.textContent.split("^");
    if (exponent) text.replaceChildren(base, svg("tspan", { dy: -5, "font-size": 0.75 * fontSize }, exponent));
  }
}

function guides({ reference, y: { type } }: Chart, { x, y }: Frame): Plot.Markish[] {
  const cut = { stroke: "#888", strokeDasharray: "1 2" };
  const marks: Plot.Markish[] = [];
  if (x.cut) marks.push(Plot.ruleX([x.cut], cut));
  if (y.cut) marks.push(Plot.ruleY([y.cut], cut));
  const look = { ...referenceLook, ariaDescription: "reference", clip: true };
  if (reference?.y === "x")
    marks.push(
      Plot.line(
        x.domain.map((value) => [value, value]),
        look,
      ),
    );
  else if (reference) marks.push((type === "category" ? Plot.ruleX : Plot.ruleY)([reference.y], look));
  return marks;
}

/** One plotting area, with its top left corner at the origin. `labelled` says which axes show their numbers. */
export function panel(chart: Chart, data: Datum[], frame: Frame, labelled: { x: boolean; y: boolean }): SVGGElement {
  const { x, y, width, height, series, radius, slanted } = frame;
  const isCategory = chart.x.type === "category";
  const hasRows = chart.y.type === "category";
  const measured = hasRows ? "x" : "y";
  const isShared = isCategory && new Set(data.map((datum) => datum.x)).size < data.length;
  const step = isShared ? Math.min(0.18, 0.7 / series.length) : 0;
  const layers = [...group(data, (datum) => datum.series)].map(([one, own]) => {
    const shift = step * (series.indexOf(one) - (series.length - 1) / 2);
    return seriesMarks(one, own, { x, y, shift, radius, measured, lines: Boolean(chart.lines) && !isCategory });
  });
  const axis = (scale: Scale, shown: boolean) => ({
    label: null,
    tickSize: 4,
    // Plot would blank some of a log axis's numbers if this were its tickFormat.
    text: (tick: number) => (shown ? fitted(scale.text(tick), hasRows ? longestRowName : longestTick) : ""),
  });
  const grid = { stroke: "#e6e6e6", strokeOpacity: 1, strokeWidth: 0.7 };
  const plot = Plot.plot({
    width,
    height,
    margin: 0,
    x: { type: x.type, domain: x.domain, inset: isCategory ? 0 : 9, axis: null },
    y: { type: y.type, domain: y.domain, inset: hasRows ? 2 : 9, axis: null },
    opacity: { type: "identity" },
    marks: [
      Plot.gridY(y.ticks, grid),
      isCategory ? null : Plot.gridX(x.ticks, grid),
      Plot.frame({ stroke: "#444", strokeWidth: 0.8 }),
      Plot.axisX(x.ticks, { ...axis(x, labelled.x), tickPadding: 5, tickRotate: slanted ? -40 : 0 }),
      Plot.axisY(y.ticks, axis(y, labelled.y)),
      layers.map((layer) => layer.behind),
      guides(chart, frame),
      layers.map((layer) => layer.front),
    ],
  });
  if (!isCategory) raiseExponents(plot, "x");
  if (!hasRows) raiseExponents(plot, "y");
  plot.querySelector("style")?.remove();
  return svg("g", { class: "panel", "text-anchor": "middle" }, ...plot.children);
}
