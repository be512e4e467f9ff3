// The steps that the edits share.
import type { NodeEntry, NodeName, ScenarioFile } from "../scenario";
import { listed, nodesOf } from "./reading";
import { isTable, type Table } from "./values";

type Network = NonNullable<ScenarioFile["network"]>;

function malformed(key: string): Error {
  return new Error(`"${key}" is not written as a scenario needs it. Correct it in the text first.`);
}

/** The table under `key`, which is added if it is missing. */
export function tableAt<Parent, Key extends keyof Parent & string>(parent: Parent, key: Key): NonNullable<Parent[Key]> {
  parent[key] ??= {} as Parent[Key];
  if (!isTable(parent[key])) throw malformed(key);
  return parent[key];
}

/** The list under `key`, which is added if it is missing. */
export function listAt<Parent, Key extends keyof Parent & string>(parent: Parent, key: Key): NonNullable<Parent[Key]> {
  parent[key] ??= [] as Parent[Key];
  if (!Array.isArray(parent[key])) throw malformed(key);
  return parent[key];
}

export function ownNetwork(d: ScenarioFile): Network {
  const network = tableAt(d, "network");
  if (network.file !== undefined) throw new Error("The network is in a linked file. Copy it into the scenario first.");
  return network;
}

/** The list of nodes. Implied nodes are written out in their order, on which uniform traffic depends. */
export function nodeList(d: ScenarioFile): (NodeEntry | NodeName)[] {
  const network = ownNetwork(d);
  if (listAt(network, "nodes").length === 0) network.nodes = nodesOf(d).map(({ name }) => ({ name }));
  return listAt(network, "nodes");
}

/** Calls `change` on the rows that pass `test`, and makes drafts of no others. */
export function changeRows<Row>(
  list: Row[] | undefined,
  test: (row: Row) => boolean,
  change: (row: Row) => void,
): void {
  listed(list).forEach((row, index) => {
    if (list && test(row)) change(list[index] as Row);
  });
}

export function removeRows<Row>(list: Row[] | undefined, test: (row: Row, index: number) => boolean): void {
  if (!Array.isArray(list)) return;
  let kept = 0;
  listed(list).forEach((row, index) => {
    if (test(row, index)) return;
    if (kept < index) list[kept] = list[index] as Row;
    kept++;
  });
  list.length = kept;
}

/**
 * Renames the keys of the table under `key`, in their order. It drops those that `rename` gives no
 * name, and the table with the last of them. Without a prototype, `__proto__` is a key like any other.
 */
export function renameKeys(parent: object, key: string, rename: (name: string) => string | undefined): void {
  const table = (parent as Table)[key];
  if (!isTable(table) || Object.keys(table).every((name) => rename(name) === name)) return;
  const renamed = Object.create(null) as Table;
  for (const [name, value] of Object.entries(table)) {
    const newName = rename(name);
    if (newName !== undefined) renamed[newName] = value;
  }
  if (Object.keys(renamed).length > 0) (parent as Table)[key] = renamed;
  else Reflect.deleteProperty(parent, key);
}

/** `name` as it is stored, unless it is empty or taken. */
export function newName(kind: string, name: string, taken: Iterable<string>): string {
  const composed = name.normalize();
  if (composed.trim() === "") throw new Error(`A ${kind} needs a name.`);
  if (new Set(taken).has(composed)) throw new Error(`There is already a ${kind} called "${composed}".`);
  return composed;
}

/** The first of nameAt(0), nameAt(1) and so on that is not taken. */
export function freeName(taken: string[], nameAt: (index: number) => string): string {
  const names = new Set(taken);
  let index = 0;
  while (names.has(nameAt(index))) index++;
  return nameAt(index);
}

export function requireNodes(d: ScenarioFile, names: Iterable<string>): void {
  const known = new Set(nodesOf(d).map((node) => node.name));
  for (const name of names) if (!known.has(name)) throw new Error(`There is no node called "${name}".`);
}
