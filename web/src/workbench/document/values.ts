// TOML's values as data: reading and comparing them.
import { freeze } from "immer";
import { parse } from "smol-toml";

/** On a row that was read from a file, its position there. Copies inherit it, so comments stay with edited rows. */
export const origin = Symbol("origin");

export type Table = { [key: string]: unknown; [origin]?: number };

export const isTable = (value: unknown): value is Table =>
  typeof value === "object" && value !== null && !Array.isArray(value) && !(value instanceof Date);

export const isRows = (value: unknown): value is Table[] =>
  Array.isArray(value) && value.length > 0 && value.every(isTable);

/** TOML has no null, so a key without a value is no key. */
export const keysOf = (table: Table): string[] => Object.keys(table).filter((key) => table[key] != null);

export const member = (table: Table, key: string): unknown =>
  Object.hasOwn(table, key) ? (table[key] ?? undefined) : undefined;

/** Throws a TomlError. Accents are composed, as the program composes them. */
export const parseToml = (text: string): Table => parse(text.normalize(), { integersAsBigInt: "asNeeded" });

function markRows(value: unknown): void {
  if (isTable(value)) Object.values(value).forEach(markRows);
  if (!Array.isArray(value)) return;
  value.forEach((item: unknown, position) => {
    if (isTable(item)) item[origin] = position;
    markRows(item);
  });
}

/** A file's contents, frozen, and with the origin of each row. */
export function readToml(text: string): Table {
  const root = parseToml(text);
  markRows(root);
  return freeze(root, true);
}

/** Equality of contents, whatever the order of keys. It is quick where the two share their parts. */
export function same(a: unknown, b: unknown): boolean {
  if (a === b || Object.is(a, b)) return true;
  if (typeof a === "string") return typeof b === "string" && a.normalize() === b.normalize();
  if (a instanceof Date) return b instanceof Date && a.toISOString() === b.toISOString();
  if (Array.isArray(a)) return Array.isArray(b) && a.length === b.length && a.every((item, i) => same(item, b[i]));
  if (!isTable(a) || !isTable(b)) return false;
  const keys = keysOf(a);
  return (
    keys.length === keysOf(b).length && keys.every((key) => same(a[key], member(b, key.normalize()) ?? member(b, key)))
  );
}
