// Places the labels of a map one by one, each where it covers no other and the fewest lines.
import { least, range } from "d3";
import type { Position } from "./scaling";

export interface Box {
  centre: Position;
  width: number;
  height: number;
}
/** A place for a label, and what is held against it beforehand. */
export type Place = Box & { penalty: number };

const cell = 5;

const overlap = (a: Box, b: Box): boolean =>
  Math.abs(a.centre[0] - b.centre[0]) < (a.width + b.width) / 2 + 1 &&
  Math.abs(a.centre[1] - b.centre[1]) < (a.height + b.height) / 2 + 1;

export class LabelPlacer {
  private readonly taken: Box[] = [];
  /** The lines that pass through each cell of a grid. */
  private readonly lines = new Map<number, Set<number>>();

  constructor(private readonly frame: { width: number; top: number; bottom: number }) {}

  private cellOf(x: number, y: number): number {
    return Math.floor(y / cell) * this.frame.width + Math.floor(x / cell);
  }

  /** `along` gives the points of the line, for 0 to 1. */
  addLine(id: number, along: (t: number) => Position, length: number): void {
    for (const t of range(0, 1, cell / Math.max(length, cell))) {
      const key = this.cellOf(...along(t));
      this.lines.set(key, (this.lines.get(key) ?? new Set<number>()).add(id));
    }
  }

  reserve(box: Box): void {
    this.taken.push(box);
  }

  private crossings({ centre: [x, y], width, height }: Box, own?: number): number {
    const ids = new Set<number>();
    for (let dx = -width / 2; dx <= width / 2; dx += cell) {
      for (let dy = -height / 2; dy <= height / 2; dy += cell) {
        this.lines.get(this.cellOf(x + dx, y + dy))?.forEach((id) => id === own || ids.add(id));
      }
    }
    return ids.size;
  }

  /** Takes the best of the places that are free, if there is one. The label may cover the line `own`. */
  place<P extends Place>(places: P[], own?: number): P | undefined {
    const { width, top, bottom } = this.frame;
    const isInside = ({ centre: [x, y], ...size }: Box) =>
      Math.min(x, width - x) >= size.width / 2 + 1 && Math.min(y - top, bottom - y) >= size.height / 2;
    const free = places.filter((place) => isInside(place) && !this.taken.some((box) => overlap(place, box)));
    const best = least(free, (place) => place.penalty + this.crossings(place, own));
    if (best) this.reserve(best);
    return best;
  }
}
