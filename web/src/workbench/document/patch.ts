// Changes a TOML text only where its contents have changed. This file handles headers and whole lines.
import { type AST, parseTOML } from "toml-eslint-parser";
import { commentsIn } from "./comments";
import { placeItems, renamedKeys } from "./matching";
import { endsAt, keyAt, type Pair, patchPair } from "./patch-value";
import { type Range, Splices } from "./splices";
import { isRows, isTable, keysOf, member, same, type Table } from "./values";
import { isSection, ordered, precedes, writePath, writeSections, writeValue } from "./write";

type Section = AST.TOMLTable;

const commentLine = /^\s*#/;
const blankLine = /^\s*$/;

// At one spot, new keys come first, then new sections from the innermost out, then a header for what follows.
const sectionRank = (depth: number): number => 1 / depth;
const headerRank = 2;

/** Where a table is written. */
interface Place {
  /** Its keys from the root, without positions in lists. */
  path: string[];
  /** The length of that path with the positions. */
  depth: number;
  header?: Section;
  /** Its lines, whose keys start with the last `dots` keys of the path. */
  pairs: Pair[];
  dots: number;
  /** The sections of the tables inside it. */
  sections: Section[];
}

const sectionsOf = ({ header, sections }: Place): Section[] => (header ? [header, ...sections] : sections);

/** The place of the table under a key, or of the row at a position. `sections` are all that lie there. */
function placeIn(parent: Place, path: string[], pairs: Pair[], sections: Section[]): Place {
  const depth = parent.depth + 1;
  const header = sections.find((section) => section.resolvedKey.length === depth);
  const inner = sections.filter((section) => section !== header);
  const dots = pairs.length > 0 ? parent.dots + 1 : 0;
  return { path, depth, header, pairs: header?.body ?? pairs, dots, sections: inner };
}

function childOf(parent: Place, key: string): Place {
  const pairs = parent.pairs.filter((pair) => keyAt(pair, parent.dots) === key);
  const sections = parent.sections.filter(({ resolvedKey }) => String(resolvedKey[parent.depth]).normalize() === key);
  return placeIn(parent, [...parent.path, key], pairs, sections);
}

function rowsOf(list: Place): Place[] {
  const rows: Section[][] = [];
  for (const section of list.sections) (rows[section.resolvedKey[list.depth] as number] ??= []).push(section);
  return rows.map((sections) => placeIn(list, list.path, [], sections));
}

/** The lines from a table's first header to the end of its last section. */
function spanOf(out: Splices, place: Place): Range {
  const sections = sectionsOf(place);
  const start = Math.min(place.header?.range[0] ?? Infinity, place.sections[0]?.range[0] ?? Infinity);
  return out.lines([start, sections.reduce((end, { range }) => Math.max(end, range[1]), 0)]);
}

/** Removes a key's or a header's lines. Their comments stay, except those beside the rows of a list. */
function removeLines(out: Splices, range: Range): void {
  const [start, end] = out.lines(range);
  const kept = commentsIn(out.slice([start, end])).filter((comment) => {
    const at = start + comment.start;
    return out.startsLine(at) || out.lineStart(at) === start || at >= range[1];
  });
  out.replace([start, end], kept.map(({ text }) => `${out.indent(range[0])}${text}\n`).join(""));
}

function removeTable(out: Splices, place: Place): void {
  if (!place.header) for (const pair of place.pairs) removeLines(out, pair.range);
  for (const section of sectionsOf(place)) {
    const { range, key, body } = section;
    out.remove([out.above(range[0], blankLine), out.lineStart(range[0])]);
    removeLines(out, key.range);
    for (const pair of body) removeLines(out, pair.range);
  }
}

/** The comments above a row's header stay, as they may be about the rows below, too. */
function removeRow(out: Splices, row: Place): void {
  for (const section of sectionsOf(row)) {
    const [start, end] = out.lines(section.range);
    out.remove([out.above(section === row.header ? start : out.above(start, commentLine), blankLine), end]);
  }
}

/** Where to put something above a header and its comments. Those that open the file are about all of it. */
function above(out: Splices, { range }: Section): number {
  return out.above(out.above(range[0], commentLine), blankLine) || out.lineStart(range[0]);
}

/** `sections` start with a blank line, which moves to their end if there is none above `section`. */
function insertAbove(out: Splices, section: Section, sections: string, rank: number): void {
  const at = above(out, section);
  out.insert(at, out.skip(/[ \t]*\r?\n/y, at) > at ? sections : `${sections.trimStart()}\n`, rank);
}

function patchRows(out: Splices, list: Place, old: Table[], now: Table[]): void {
  const rows = rowsOf(list);
  const row = (index: number): Place => rows[index] as Place;
  const placed = placeItems(old, now);
  const kept = new Set(placed.map(({ slot }) => slot));
  const first = placed.find(({ slot }) => slot !== undefined)?.slot;
  let previous = first === undefined ? rows.length - 1 : undefined;
  for (const { value, source, slot } of placed) {
    if (source === undefined) {
      const text = writeSections(list.path, [value]);
      if (previous === undefined)
        insertAbove(out, row(first as number).header as Section, text, sectionRank(list.depth));
      else out.insert(spanOf(out, row(previous))[1], text, sectionRank(list.depth));
      continue;
    }
    const change = (part: Splices): void => patchTable(part, row(source), old[source] as Table, value as Table);
    if (source === slot) change(out);
    else out.replace(spanOf(out, row(slot)), out.changed(spanOf(out, row(source)), change));
    previous = slot;
  }
  for (const index of rows.keys()) if (!kept.has(index)) removeRow(out, row(index));
}

/** Patches or removes what is written under `key`, and gives the key of `now` that it then stands for. */
function patchKey(out: Splices, place: Place, key: string, old: Table, now: Table): string | undefined {
  const child = childOf(place, key);
  const [before, value] = [old[key], member(now, key)];
  const [pair] = child.pairs;
  if (pair && !child.header && endsAt(pair, place.dots)) {
    const name = patchPair(out, pair, old, now, renamedKeys(old, now));
    if (name === undefined) removeLines(out, pair.range);
    return name;
  }
  if (Array.isArray(before)) {
    if (isRows(value)) {
      patchRows(out, child, before as Table[], value);
      return key;
    }
    for (const row of rowsOf(child)) removeRow(out, row);
  } else if (isTable(value) && (child.header || keysOf(value).length > 0)) {
    patchTable(out, child, before as Table, value);
    return key;
  } else removeTable(out, child);
  return undefined;
}

function addPair(out: Splices, place: Place, key: string, value: unknown): void {
  const { pairs, header, path, dots, sections } = place;
  const next = pairs.find((pair) => precedes(key, keyAt(pair, dots)));
  const neighbour = next ?? pairs.at(-1);
  const indent = neighbour ? out.indent(neighbour.range[0]) : "";
  const line = `${indent}${writePath([...path.slice(path.length - dots), key])} = ${writeValue(value)}\n`;
  if (next) out.insert(out.above(next.range[0], commentLine) || out.lineStart(next.range[0]), line);
  else if (neighbour) out.insert(out.nextLine(neighbour.range[1]), line);
  else if (header) out.insert(out.nextLine(header.range[0]), line);
  else if (sections[0]) out.insert(above(out, sections[0]), line);
  else out.insert(out.text.length, line);
}

function addSections(out: Splices, place: Place, key: string, value: unknown): void {
  const text = writeSections([...place.path, key], value);
  const rank = sectionRank(place.depth + 1);
  const next = place.sections.find(({ resolvedKey }) => precedes(key, String(resolvedKey[place.depth])));
  if (next) insertAbove(out, next, text, rank);
  else out.insert(place.depth === 0 ? out.text.length : spanOf(out, place)[1], text, rank);
}

function patchTable(out: Splices, place: Place, old: Table, now: Table): void {
  if (same(old, now)) return;
  const { path, header, dots, sections } = place;
  const asSection = (key: string): boolean => dots === 0 && isSection([...path, key], now[key]);
  // A table that only its inner sections mention needs a header for its first key.
  const headless = !header && dots === 0 && path.length > 0;

  const written = new Set(keysOf(old).map((key) => patchKey(out, place, key, old, now)));
  const added = ordered(keysOf(now).filter((key) => !written.has(key)));
  if (headless && added.length > 0) {
    const table = Object.fromEntries(added.map((key) => [key, now[key]]));
    insertAbove(out, sections[0] as Section, writeSections(path, table), headerRank);
    return;
  }
  for (const key of added) if (!asSection(key)) addPair(out, place, key, now[key]);
  for (const key of added) if (asSection(key)) addSections(out, place, key, now[key]);
}

/** The last text's syntax, which takes far longer to read than to patch. */
let parsed: { text: string; root: Place } | undefined;

function rootOf(text: string): Place {
  if (parsed?.text !== text) {
    const { body } = parseTOML(text, { tomlVersion: "1.1" }).body[0];
    const pairs = body.filter((node) => node.type === "TOMLKeyValue");
    const sections = body.filter((node) => node.type === "TOMLTable");
    parsed = { text, root: { path: [], depth: 0, pairs, dots: 0, sections } };
  }
  return parsed.root;
}

/** `source`, whose contents are `old`, changed to hold `now`. The caller checks the result. */
export function patch(source: string, old: Table, now: Table): string {
  const mark = source.startsWith("\ufeff") ? "\ufeff" : "";
  const eol = /\r?\n/.exec(source)?.[0] ?? "\n";
  const unfinished = !source.endsWith("\n");
  const text = source.slice(mark.length) + (unfinished ? eol : "");
  const result = new Splices(text, eol).changed([0, text.length], (out) => patchTable(out, rootOf(text), old, now));
  return mark + (unfinished ? result.replace(/\r?\n$/, "") : result);
}
