// Which items of an edited list, and which keys of an edited table, continue those of the file.
import { isTable, keysOf, member, origin, same, type Table } from "./values";
import { writeInline } from "./write";

/** An edited list's item. A kept one fills the `slot` of a kept item: that of its `source`, unless it has moved. */
export type Placed =
  { value: unknown; source: number; slot: number } | { value: unknown; source?: undefined; slot?: undefined };

/** A node is the same whether it is written as a name or as a table. */
const identity = (item: unknown): string => writeInline(isTable(item) ? (item.name ?? item) : item);

/** For each item of `now`, its position in `old`, if it has one. */
function sourcesOf(old: unknown[], now: unknown[]): (number | undefined)[] {
  const free = new Set(old.keys());
  const take = (index: number | undefined): number | undefined =>
    index !== undefined && free.delete(index) ? index : undefined;
  const sources = now.map((item) => take(isTable(item) ? item[origin] : undefined));
  if (free.size === 0) return sources;

  // Plain values have no origin. In a list of unchanged length, one that is in its place stays there.
  if (old.length === now.length) now.forEach((item, i) => (sources[i] ??= same(old[i], item) ? take(i) : undefined));
  const alike = new Map<string, number[]>();
  for (const index of [...free].reverse()) {
    const key = identity(old[index]);
    if (!alike.get(key)?.push(index)) alike.set(key, [index]);
  }
  now.forEach((item, i) => (sources[i] ??= take(alike.get(identity(item))?.pop())));

  // A value that stands where another stood is that one, changed.
  let previous = -1;
  return sources.map((source) => {
    source ??= isTable(old[previous + 1]) ? undefined : take(previous + 1);
    previous = source ?? previous;
    return source;
  });
}

export function placeItems(old: unknown[], now: unknown[]): Placed[] {
  const sources = sourcesOf(old, now);
  const slots = sources.filter((source) => source !== undefined).sort((a, b) => b - a);
  return now.map((value, i) => {
    const source = sources[i];
    return source === undefined ? { value } : { value, source, slot: slots.pop() as number };
  });
}

/** From old keys to new: a key that has gone is taken for renamed if a new one has its value. */
export function renamedKeys(old: Table, now: Table): Map<string, string> {
  const added = keysOf(now).filter((key) => member(old, key) === undefined);
  const renamed = new Map<string, string>();
  for (const key of keysOf(old)) {
    if (member(now, key) !== undefined || typeof old[key] === "object") continue;
    const index = added.findIndex((other) => same(old[key], now[other]));
    if (index >= 0) renamed.set(key, added.splice(index, 1)[0] as string);
  }
  return renamed;
}
