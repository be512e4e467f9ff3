import type { EdgeSingular, NodeSingular, StylesheetJson } from "cytoscape";

const accent = "#0b62d6";
const alarm = "#d5230f";

/** `unit` is the canvas length of a pixel of a full-sized mark. Small marks go without their labels. */
export function styleAt(unit: number, labelled: boolean): StylesheetJson {
  const text = {
    "font-family": "Helvetica, Arial, Liberation Sans, sans-serif",
    "font-size": 12 * unit,
    color: "#111",
  };
  const halo = (colour: string, padding: number) => ({
    "underlay-color": colour,
    "underlay-opacity": 0.35,
    "underlay-padding": padding * unit,
  });
  const label = (element: NodeSingular | EdgeSingular) => element.data("label") as string;
  return [
    {
      selector: "node",
      style: {
        ...text,
        width: 18 * unit,
        height: 18 * unit,
        "background-color": "#fff",
        "border-color": "#222",
        "border-width": 1.6 * unit,
        label: labelled ? label : "",
        "text-margin-y": -2 * unit,
        "text-outline-color": "#fff",
        "text-outline-width": 2 * unit,
        "underlay-shape": "ellipse",
        "overlay-opacity": 0,
      },
    },
    {
      selector: ".group, .folded",
      style: { shape: "round-rectangle", "font-weight": "bold", label, "underlay-shape": "round-rectangle" },
    },
    {
      selector: ".group",
      style: {
        padding: `${16 * unit}px`,
        "background-color": "#5b7fa6",
        "background-opacity": 0.08,
        "border-color": "#9db0c5",
        "border-width": unit,
        color: "#3d5875",
      },
    },
    {
      selector: ".folded",
      style: { width: 46 * unit, height: 34 * unit, "background-color": "#dbe5f0", "border-color": "#3d5875" },
    },
    {
      selector: "edge",
      style: {
        ...text,
        "font-size": 11 * unit,
        "curve-style": "straight",
        width: 3.5 * unit,
        "line-color": "data(colour)",
        "target-arrow-color": "data(colour)",
        "arrow-scale": Math.min(1, unit),
        "control-point-step-size": 28 * unit,
        "text-background-color": "#fff",
        "text-background-opacity": 0.9,
        "text-background-padding": `${unit}px`,
        "text-events": "yes",
        "overlay-opacity": 0,
      },
    },
    { selector: "edge.labelled", style: { label: labelled ? label : "" } },
    { selector: "edge.parallel", style: { "curve-style": "bezier" } },
    { selector: "edge.directed", style: { "target-arrow-shape": "triangle" } },
    { selector: "edge.stale", style: { "line-opacity": 0.3 } },
    {
      selector: "edge.demand",
      style: {
        "curve-style": "unbundled-bezier",
        "control-point-distances": 45 * unit,
        "line-style": "dashed",
        width: 1.6 * unit,
        events: "no",
      },
    },
    { selector: "node:selected", style: { "border-color": accent, "border-width": 2.5 * unit, label } },
    { selector: "node:selected:childless, edge:selected", style: halo(accent, 6) },
    { selector: "node.origin", style: { "background-color": accent } },
    { selector: ".fault", style: halo(alarm, 9) },
    { selector: "node.fault", style: { "border-color": alarm, color: alarm, label } },
    { selector: "edge.fault", style: { "line-color": alarm, "target-arrow-color": alarm, "line-style": "dashed" } },
  ] as StylesheetJson;
}
