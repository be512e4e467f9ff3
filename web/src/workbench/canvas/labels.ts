// Keeps the labels of nodes and links apart. Each in turn takes the best of a few places.
import type { Core, SingularElementArgument } from "cytoscape";
import { least, range, sum } from "d3";
import { fontSize, textWidth } from "../../ui/sheet";
import type { Point } from "./arrange";
import { itemOf } from "./elements";

/** A centre and half of each side, in pixels. */
interface Box extends Point {
  w: number;
  h: number;
}

const mostElements = 260;

const overlap = (a: Box, b: Box): number =>
  Math.max(0, a.w + b.w - Math.abs(a.x - b.x)) * Math.max(0, a.h + b.h - Math.abs(a.y - b.y));

/** Whether a line passes through a box, by the separating axis theorem. */
function crosses([a, b]: [Point, Point], box: Box): boolean {
  const [x, y, w, h] = [(a.x + b.x) / 2 - box.x, (a.y + b.y) / 2 - box.y, (b.x - a.x) / 2, (b.y - a.y) / 2];
  const isNear = Math.abs(x) < box.w + Math.abs(w) && Math.abs(y) < box.h + Math.abs(h);
  return isNear && Math.abs(x * h - y * w) < box.w * Math.abs(h) + box.h * Math.abs(w);
}

/**
 * Gives each label its offset as the data `dx` and `dy`. A link's label that finds no free place is hidden, and
 * pointing at the link shows its capacity. `pixel` is the size on the screen of one unit of a mark.
 */
export function placeLabels(cy: Core, pixel: number): void {
  const [nodes, edges, zoom] = [cy.nodes(":childless"), cy.edges(".link"), cy.zoom()];
  if (nodes.length + edges.length > mostElements || pixel === 0) {
    cy.elements("[dx]").removeData("dx dy crowded");
    return;
  }
  const scaled = ({ x, y }: Point): Point => ({ x: x * zoom, y: y * zoom });
  const lines = edges.map((edge): [Point, Point] => [scaled(edge.source().position()), scaled(edge.target().position())]);
  const marks = nodes.map((node): Box => ({ ...scaled(node.position()), w: (zoom * node.width()) / 2, h: (zoom * node.height()) / 2 }));
  // A group's name stands above the middle of its box.
  const titles = cy.nodes(":parent").map((group): Box => {
    const { x, y } = scaled(group.position());
    return { x, y: y - (zoom * group.outerHeight()) / 2 - 8 * pixel, w: (pixel * textWidth(itemOf(group).label)) / 2, h: 8 * pixel };
  });
  const taken = [...marks, ...titles];
  const sizeOf = (element: SingularElementArgument, font: number) => ({
    w: (pixel * font * textWidth(itemOf(element).label)) / fontSize / 2 + 2,
    h: (pixel * font) / 2 + 1,
  });
  const placed = new Map<SingularElementArgument, { dx: number; dy: number; crowded: boolean }>();
  const place = (element: SingularElementArgument, anchor: Point, boxes: Box[], own?: [Point, Point]) => {
    const covered = (box: Box) => sum(taken, (other) => overlap(box, other));
    const cost = (box: Box) => 10 * covered(box) + 5 * lines.filter((line) => line !== own && crosses(line, box)).length + 0.1 * boxes.indexOf(box);
    const box = least(boxes, cost);
    if (!box) return;
    const crowded = own !== undefined && covered(box) > 12;
    if (!crowded) taken.push(box);
    placed.set(element, { dx: (box.x - anchor.x) / zoom, dy: (box.y - anchor.y) / zoom, crowded });
  };
  nodes.forEach((node, i) => {
    const mark = marks[i];
    if (!mark || node.hasClass("brief")) return;
    // Bold letters are about a twelfth wider.
    const { w, h } = sizeOf(node, 13);
    const sides = [[0, -1], [0, 1], [1, 0], [-1, 0], [0.8, -0.9], [-0.8, -0.9], [0.8, 0.9], [-0.8, 0.9]] as const;
    place(node, mark, sides.map(([x, y]) => ({ x: mark.x + x * (mark.w + w + 1), y: mark.y + y * (mark.h + h + 1), w, h })));
  });
  edges.forEach((edge, i) => {
    const line = lines[i];
    if (!line || !(edge.hasClass("labelled") || edge.hasClass("down"))) return;
    const [[a, b], size] = [line, sizeOf(edge, 11)];
    const isBent = edge.hasClass("parallel");
    const middle = isBent ? scaled(edge.midpoint()) : { x: (a.x + b.x) / 2, y: (a.y + b.y) / 2 };
    const shifts = range(isBent ? 3 : 11).map((k) => 0.06 * Math.ceil(k / 2) * (-1) ** k);
    if (!Number.isFinite(middle.x)) return;
    place(edge, middle, shifts.map((t) => ({ x: middle.x + t * (b.x - a.x), y: middle.y + t * (b.y - a.y), ...size })), line);
  });
  cy.batch(() => {
    for (const [element, data] of placed) {
      if (Object.entries(data).some(([key, value]) => element.data(key) !== value)) element.data(data);
    }
  });
}
