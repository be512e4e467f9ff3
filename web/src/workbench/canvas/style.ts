import type { StylesheetJson } from "cytoscape";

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
  const label = "data(label)";
  const offset = { "text-margin-x": "data(dx)", "text-margin-y": "data(dy)" };
  return [
    {
      selector: "node",
      style: {
        ...text,
        width: 22 * unit,
        height: 22 * unit,
        "background-color": "#fff",
        "border-color": "#222",
        "border-width": 1.6 * unit,
        label,
        // A hidden name keeps its size, since Cytoscape clips a label that grows on selection.
        "text-opacity": labelled ? 1 : 0,
        "font-size": (labelled ? 12 : 26) * unit,
        "font-weight": "bold",
        "text-margin-y": -2 * unit,
        "text-outline-color": "#fff",
        "text-outline-width": 2 * unit,
        "underlay-shape": "ellipse",
        "overlay-opacity": 0,
      },
    },
    { selector: "node[dx]", style: { "text-valign": "center", ...offset } },
    {
      selector: ".brief",
      style: labelled
        ? { "text-valign": "center", "text-margin-x": 0, "text-margin-y": 0, "text-outline-width": 0, "font-size": 11 * unit }
        : {},
    },
    {
      selector: ".group, .folded",
      style: { shape: "round-rectangle", "text-opacity": 1, "underlay-shape": "round-rectangle" },
    },
    {
      selector: ".group",
      style: {
        padding: `${12 * unit}px`,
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
        color: "#444",
        "curve-style": "straight",
        width: 3.5 * unit,
        "line-color": "data(colour)",
        "source-arrow-color": "data(colour)",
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
    { selector: "edge[dx]", style: offset },
    { selector: "edge[?crowded]:unselected", style: { "text-opacity": 0, "text-events": "no" } },
    { selector: "edge.parallel", style: { "curve-style": "bezier" } },
    { selector: "edge.directed", style: { "target-arrow-shape": "triangle" } },
    { selector: "edge.duplex", style: { "source-arrow-shape": "triangle", "target-arrow-shape": "triangle" } },
    {
      selector: "edge.down",
      style: {
        label,
        color: alarm,
        "font-weight": "bold",
        width: 2 * unit,
        "line-style": "dashed",
        "line-color": alarm,
        "source-arrow-color": alarm,
        "target-arrow-color": alarm,
      },
    },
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
    { selector: "node:selected", style: { "border-color": accent, "border-width": 2.5 * unit, "text-opacity": 1 } },
    { selector: "node:selected, node.fault", style: labelled ? {} : { "z-index": 1 } },
    { selector: "node:selected:childless, edge:selected", style: halo(accent, labelled ? 6 : 14) },
    { selector: "node.origin", style: { "background-color": "#9cc4fb" } },
    { selector: ".fault", style: halo(alarm, labelled ? 9 : 18) },
    { selector: "node.fault", style: { "border-color": alarm, color: alarm, "text-opacity": 1 } },
    {
      selector: "edge.fault",
      style: { "line-color": alarm, "source-arrow-color": alarm, "target-arrow-color": alarm, "line-style": "dashed" },
    },
  ] as StylesheetJson;
}
