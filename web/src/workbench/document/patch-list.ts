// Adds and removes the items between brackets or braces, with their commas, in the list's own layout.
import type { Range, Splices } from "./splices";

/** An item of the edited list: one that stays in its slot, or the text of a new one. */
export type Entry = number | string;

export interface Slot {
  start: number;
  end: number;
  comma?: number;
  /** Past the comma, if that is on the item's line. */
  after: number;
}

export function slotAt(out: Splices, [start, end]: Range): Slot {
  const next = out.skip(/(?:\s|#[^\n]*)*/y, end);
  const comma = out.text[next] === "," ? next : undefined;
  return { start, end, comma, after: out.skip(/[ \t]*,/y, end) };
}

/** `run` is items that follow each other on a line. If they fill it, it goes with its comment. */
function removeRun(out: Splices, run: Slot[]): void {
  const [{ start }, { after, comma }] = [run[0] as Slot, run.at(-1) as Slot];
  if (comma !== undefined && comma >= after) out.remove([comma, comma + 1]);
  const closes = out.skip(/[ \t]*[\]}]/y, after) > after;
  if (out.startsLine(start) && out.endsLine(after)) out.remove(out.lines([start, after]));
  else if (closes || out.endsLine(after)) out.remove([out.beforeSpaces(start), after]);
  else out.remove([start, out.skip(/[ \t]*/y, after)]);
}

function removeSlots(out: Splices, slots: Slot[], kept: Set<Entry>): void {
  let run: Slot[] = [];
  slots.forEach((slot, index) => {
    if (kept.has(index)) return;
    run.push(slot);
    if (index + 1 < slots.length && !kept.has(index + 1) && !out.endsLine(slot.after)) return;
    removeRun(out, run);
    run = [];
  });
}

/** `range` includes the brackets. Whether the last item has a comma stays as it was. */
export function patchList(out: Splices, range: Range, slots: Slot[], entries: Entry[]): void {
  const lastComma = slots.length === 0 || slots.at(-1)?.comma !== undefined;
  const hasComma = (index: number): boolean => lastComma || index < entries.length - 1;
  const opening = out.skip(/[[{]/y, range[0]);
  let previous: Slot | undefined;
  entries.forEach((entry, index) => {
    const comma = hasComma(index) ? "," : "";
    if (typeof entry === "number") {
      previous = slots[entry] as Slot;
      if (comma && previous.comma === undefined) out.insert(previous.end, comma);
      if (!comma && previous.comma !== undefined) out.remove([previous.comma, previous.comma + 1]);
      return;
    }
    const at = previous ? (previous.comma === undefined ? previous.end : previous.comma + 1) : opening;
    if (out.endsLine(at)) {
      const neighbour = previous ?? slots[0];
      const ownLine = neighbour && out.lineStart(neighbour.start) > range[0];
      const indent = ownLine ? out.indent(neighbour.start) : `${out.indent(range[0])}  `;
      // In a list that holds only comments, they head the new rows.
      const atEnd = slots.length === 0 && out.startsLine(range[1] - 1);
      out.insert(atEnd ? out.lineStart(range[1] - 1) : out.nextLine(at), `${indent}${entry}${comma}\n`);
    } else if (previous) out.insert(at, ` ${entry}${comma}`);
    else out.insert(out.skip(/[ \t]*/y, at), comma ? `${entry}, ` : entry);
  });
  removeSlots(out, slots, new Set(entries));
}
