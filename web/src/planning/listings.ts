// The listings of a planning result, as tables.
import { group } from "d3";
import type { Interval, Result, Value } from "../data/result";
import { type Look, type Table, withoutEmptyColumns } from "../data/table";
import { type Cell, orBound } from "../data/text";
import { lookOf } from "./words";

type Plain = string | number | boolean | null;
export type Row = Record<string, Plain | Record<string, Plain> | undefined>;

/** A result's fields and listings, which are whatever its command gave it. */
export const membersOf = (result: Result) => result as unknown as Record<string, unknown>;

export function rowsOf(result: Result, listing: string): Row[] {
  const rows = membersOf(result)[listing];
  return Array.isArray(rows) ? (rows as Row[]) : [];
}

export const numberOf = (value: unknown): Value => (typeof value === "number" ? value : null);

/** The blocking in a column, or its upper bound if a simulation gave no more. */
export const estimateOf = (row: Row, column: string): Cell => orBound(numberOf(row[column]), row as Interval);

/** Names each row's link or node. Parallel links without a name are numbered. */
export function elementNames(result: Result, rows: Row[]): string[] {
  const network = result.view?.network;
  const isOneWay = (row: Row) => network?.directed && !(network.duplex && "disconnected" in row);
  const ends = (row: Row) => (isOneWay(row) ? [row.from, row.to] : [row.from, row.to].sort());
  const bundles = group(rows, (row) => JSON.stringify(ends(row)));
  return rows.map((row) => {
    if (row.to == null) return String(row.node ?? row.from);
    const bundle = bundles.get(JSON.stringify(ends(row))) ?? [];
    const number = row.link == null ? `no. ${bundle.indexOf(row) + 1}` : `link ${row.link}`;
    const own = row.name || (bundle.length > 1 && number);
    return `${row.from} ${isOneWay(row) ? "→" : "–"} ${row.to}${own ? ` (${own})` : ""}`;
  });
}

interface Column {
  name: string;
  look: Look;
  cells: Cell[];
}

function columnsOf(listing: string, rows: Row[]): Column[] {
  return Object.entries(rows[0] ?? {}).flatMap(([name, first]): Column[] => {
    if (first && typeof first === "object") {
      return Object.keys(first).map((member) => ({
        name: `${name} ${member}`,
        look: lookOf(listing, name, member),
        cells: rows.map((row) => (row[name] as Record<string, Plain>)[member]),
      }));
    }
    const isEstimate = name === "simulated" || name === "blocking";
    const cells = rows.map((row) => (isEstimate ? estimateOf(row, name) : (row[name] as Plain)));
    return [{ name, look: lookOf(listing, name), cells }];
  });
}

/** Columns without values are left out, and those that would say nothing are shown only on request. */
export function listingTable(result: Result, listing: string): Table {
  const rows = rowsOf(result, listing);
  const columns = columnsOf(listing, rows);
  const revise = (pattern: RegExp, look: (column: Column) => Partial<Look>) => {
    for (const column of columns) if (pattern.test(column.name)) Object.assign(column.look, look(column));
  };
  revise(/^(guarantee |reserve |reserve_alternate|disconnected$|protected$|\w+ bistable$)/, ({ cells }) => ({
    minor: !cells.some(Boolean),
  }));
  revise(/^\w+ end$/, ({ cells }) => ({ minor: cells.every((cell) => cell === "found") }));
  revise(/^target$/, () => ({ minor: rows.every((row) => row.target === row.predicted) }));
  revise(/^(blocking|revenue)_linear_more$/, () => ({ minor: rows.every((row) => row.revenue_one_more !== null) }));
  revise(/^capacity$/, () => (membersOf(result).command === "dimension" ? { heading: "Proposed" } : {}));
  // A design reads from the present capacity to the proposed one.
  const place = (name: string) => columns.findIndex((column) => column.name === name);
  const [proposed, present] = [place("capacity"), place("present")];
  if (proposed >= 0 && present > proposed) columns.splice(proposed, 0, ...columns.splice(present, 1));

  const isOfElements = listing === "links" || listing === "failures";
  if (isOfElements) {
    revise(/^(from|to|name|link|node)$/, () => ({ minor: true }));
    const heading = rows.some((row) => row.to == null) ? "Node" : "Link";
    columns.unshift({ name: "label", look: { ...lookOf(listing, "label"), heading }, cells: elementNames(result, rows) });
  }
  return withoutEmptyColumns({
    columns: columns.map(({ name }) => name),
    rows: rows.map((_, r) => columns.map(({ cells }) => cells[r])),
    looks: new Map(columns.map(({ name, look }) => [name, look])),
    printed: isOfElements ? Infinity : undefined,
  });
}
