// Brings a value that stands after "=" up to date.
import type { AST } from "toml-eslint-parser";
import { placeItems, renamedKeys } from "./matching";
import { type Entry, patchList, type Slot, slotAt } from "./patch-list";
import type { Splices } from "./splices";
import { isTable, keysOf, member, same, type Table } from "./values";
import { needsLines, writeInline, writeKey, writeLines, writePath, writeValue } from "./write";

export type Pair = AST.TOMLKeyValue;

/** The key of `pair` after `depth` dots. */
export function keyAt(pair: Pair, depth: number): string {
  const key = pair.key.keys[depth] as AST.TOMLBare | AST.TOMLQuoted;
  return (key.type === "TOMLBare" ? key.name : key.value).normalize();
}

/** Whether the key of `pair` ends after `depth` dots. */
export const endsAt = (pair: Pair, depth: number): boolean => pair.key.keys.length === depth + 1;

export function patchValue(out: Splices, node: AST.TOMLContentNode, old: unknown, now: unknown): void {
  if (same(old, now)) return;
  const hasLine = node.parent.type === "TOMLKeyValue" && node.parent.parent.type !== "TOMLInlineTable";
  if (node.type === "TOMLArray" && Array.isArray(now)) patchArray(out, node, old as unknown[], now, hasLine);
  else if (node.type === "TOMLInlineTable" && isTable(now)) patchInlineTable(out, node, old as Table, now);
  else out.replace(node.range, hasLine ? writeValue(now) : writeInline(now));
}

/** Patches a pair that gives a key of `old`, if `now` has that key under this or a new name. Gives the name. */
export function patchPair(
  out: Splices,
  pair: Pair,
  old: Table,
  now: Table,
  renamed: Map<string, string>,
): string | undefined {
  const depth = pair.key.keys.length - 1;
  const key = keyAt(pair, depth);
  const name = renamed.get(key) ?? key;
  if (member(now, name) === undefined) return undefined;
  if (name !== key) out.replace((pair.key.keys[depth] as AST.TOMLBare).range, writeKey(name));
  patchValue(out, pair.value, old[key], now[name]);
  return name;
}

function patchArray(out: Splices, node: AST.TOMLArray, old: unknown[], now: unknown[], hasLine: boolean): void {
  const placed = placeItems(old, now);
  const element = (index: number): AST.TOMLContentNode => node.elements[index] as AST.TOMLContentNode;
  const rewritten = (source: number, value: unknown): string =>
    out.changed(element(source).range, (part) => patchValue(part, element(source), old[source], value));

  // A list on one line that gains rows takes a line for each.
  const gainsRows = now.length > old.length || !needsLines(old);
  if (node.loc.start.line === node.loc.end.line && (old.length === 0 || (hasLine && needsLines(now) && gainsRows))) {
    const items = placed.map(({ source, value }) =>
      source === undefined ? writeInline(value) : rewritten(source, value),
    );
    out.replace(node.range, hasLine && needsLines(now) ? writeLines(items) : `[${items.join(", ")}]`);
    return;
  }

  const slots = node.elements.map(({ range }) => slotAt(out, range));
  const after = (index: number): number => (slots[index] as Slot).after;
  const commentsMove = placed.every(({ slot, source }) => slot === source || out.endsLine(after(slot as number)));
  for (const { value, source, slot } of placed) {
    if (source === undefined) continue;
    if (source === slot) patchValue(out, element(slot), old[slot], value);
    else out.replace(element(slot).range, rewritten(source, value));
  }
  const entries = placed.map(({ value, slot }) => slot ?? writeInline(value));
  patchList(out, node.range, slots, entries);
  for (const { source, slot } of placed) {
    if (source === undefined || source === slot || !commentsMove) continue;
    out.replace(out.restOfLine(after(slot)), out.slice(out.restOfLine(after(source))));
  }
}

function patchInlineTable(out: Splices, node: AST.TOMLInlineTable, oldTable: Table, nowTable: Table): void {
  const kept = new Set<Pair>();
  const added: string[] = [];
  /** `pairs` share the dotted keys of `path`. Tells whether anything is written under it. */
  const visit = (pairs: Pair[], path: string[], old: Table, now: Table): boolean => {
    const renamed = renamedKeys(old, now);
    const written = new Set<string | undefined>();
    for (const key of keysOf(old)) {
      const own = pairs.filter((pair) => keyAt(pair, path.length) === key);
      const [first, value] = [own[0] as Pair, member(now, key)];
      if (endsAt(first, path.length)) {
        const name = patchPair(out, first, old, now, renamed);
        if (name !== undefined) kept.add(first);
        written.add(name);
      } else if (isTable(value) && visit(own, [...path, key], old[key] as Table, value)) written.add(key);
    }
    for (const key of keysOf(now)) {
      if (!written.has(key)) added.push(`${writePath([...path, key])} = ${writeInline(now[key])}`);
    }
    return keysOf(now).length > 0;
  };
  visit(node.body, [], oldTable, nowTable);
  if (kept.size === 0) {
    out.replace(node.range, writeInline(nowTable));
    return;
  }
  const entries: Entry[] = node.body.flatMap((pair, index) => (kept.has(pair) ? [index] : []));
  const slots = node.body.map(({ range }) => slotAt(out, range));
  patchList(out, node.range, slots, entries.concat(added));
}
