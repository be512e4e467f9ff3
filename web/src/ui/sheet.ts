// The SVG canvas of a figure. Its style is all in attributes, so that any program draws it alike.
import { visible } from "../data/text";
import { svg } from "./dom";

/** One column of a paper, 88 mm, in which the 13-unit font comes to 8 points. */
export const columnWidth = 400;
export const pageWidth = 820;
export const fontSize = 13;
const millimetres = 88 / columnWidth;
const fontFamily = "Helvetica, Arial, 'Liberation Sans', sans-serif";

export function sheet(width: number, height: number, ...parts: SVGElement[]): SVGSVGElement {
  return svg(
    "svg",
    { viewBox: `0 0 ${width} ${height}`, role: "img", "font-family": fontFamily, "font-size": fontSize, color: "#000" },
    svg("rect", { width, height, fill: "#fff" }),
    ...parts,
  );
}

export function standalone(image: SVGSVGElement): string {
  const copy = image.cloneNode(true) as SVGSVGElement;
  for (const side of ["width", "height"] as const) {
    copy.setAttribute(side, `${(image.viewBox.baseVal[side] * millimetres).toFixed(1)}mm`);
  }
  return `<?xml version="1.0" encoding="UTF-8"?>\n${new XMLSerializer().serializeToString(copy)}\n`;
}

const ruler = document.createElement("canvas").getContext("2d");

export function textWidth(text: string): number {
  if (!ruler) return 0.6 * fontSize * text.length;
  ruler.font = `${fontSize}px ${fontFamily}`;
  return ruler.measureText(visible(text)).width;
}

/** Drops the middle of a text that is too wide: similar names tend to differ at an end. */
export function fitted(text: string, width: number): string {
  const letters = [...visible(text)];
  let shown = letters.join("");
  for (let half = Math.min(60, letters.length >> 1); half > 0 && textWidth(shown) > width; half--) {
    shown = `${letters.slice(0, half).join("")}…${letters.slice(-half).join("")}`;
  }
  return shown;
}

/** A centred line of text, turned by `angle` degrees. */
export function label(text: string, x: number, y: number, room: number, angle = 0): SVGTextElement {
  return svg(
    "text",
    { transform: `translate(${x},${y}) rotate(${angle})`, "text-anchor": "middle" },
    fitted(text, room),
  );
}
