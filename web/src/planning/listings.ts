// The listings of a planning result, as tables.
import { group, sort } from "d3";
import type { Interval, Result, Value } from "../data/result";
import { type Look, type Table, withoutEmptyColumns } from "../data/table";
import { type Cell, displayPercent, orBound } from "../data/text";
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

/** The simulation's interval for a column, if the row has one. */
export function intervalOf(row: Row, column: string): Interval {
  const prefix = column.replace(/blocking$|^simulated$/, "");
  return { low: numberOf(row[`${prefix}low`]), high: numberOf(row[`${prefix}high`]) };
}

/** The blocking in a column, or its upper bound if a simulation gave no more. */
export const estimateOf = (row: Row, column: string): Cell => orBound(numberOf(row[column]), intervalOf(row, column));

// Failures are sorted, so a row's place among its parallel links is not that in the scenario.
function parallelMark({ link, disconnected }: Row, place: number): string {
  if (typeof link === "number") return `link ${link}`;
  if (typeof link === "string") return /#\d+$/.exec(link)?.[0] ?? link;
  return disconnected === undefined ? `#${place + 1}` : `parallel, ranked ${place + 1}`;
}

/** Names each row's link or node. Parallel links without a name are numbered as the scenario lists them. */
export function elementNames(result: Result, rows: Row[]): string[] {
  const network = result.view?.network;
  const isOneWay = (row: Row) => network?.directed && !(network.duplex && "disconnected" in row);
  const ends = (row: Row) => (isOneWay(row) ? [row.from, row.to] : [row.from, row.to].sort());
  const bundles = group(rows, (row) => JSON.stringify(ends(row)));
  // A design lists the network's links in their order.
  const listed = network?.links.length === rows.length && rows.every((row) => "present" in row) ? network.links : [];
  return rows.map((row, r) => {
    if (row.to == null) return String(row.node ?? row.from);
    const bundle = bundles.get(JSON.stringify(ends(row))) ?? [];
    const own = row.name || listed[r]?.name || (bundle.length > 1 && parallelMark(row, bundle.indexOf(row)));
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
      // JavaScript would put the whole numbers first.
      const members = listing === "grid" ? sort(Object.keys(first), (key) => parseFloat(key)) : Object.keys(first);
      return members.map((member) => ({
        name: `${name} ${member}`,
        look: lookOf(listing, name, member),
        cells: rows.map((row) => (row[name] as Record<string, Plain>)[member]),
      }));
    }
    const isEstimate = ["simulated", "blocking", "worst_demand_blocking"].includes(name);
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
  revise(
    /^(guarantee |reserve |reserve_alternate|disconnected$|protected$|misses_bound$|\w+ bistable$)/,
    ({ cells }) => ({
      minor: !cells.some(Boolean),
    }),
  );
  revise(/^\w+ end$/, ({ cells }) => ({ minor: cells.every((cell) => cell === "found") }));
  revise(/^(feasible|bound_ratio)$/, () => ({ minor: !rows.some((row) => row.bound_ratio || !row.feasible) }));
  if (/^(blocking|carried-weighted)$/.test(String(membersOf(result).objective))) {
    revise(/^objective$/, () => ({ format: displayPercent }));
  }
  // The worst demand of a failed node is one of its own.
  if (rows.some((row) => "worst_surviving_blocking" in row)) revise(/^worst_demand/, () => ({ minor: true }));
  revise(/^mixed$/, ({ cells }) => ({ minor: cells.every(Boolean) }));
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
    columns.unshift({
      name: "label",
      look: { ...lookOf(listing, "label"), heading },
      cells: elementNames(result, rows),
    });
  }
  return withoutEmptyColumns({
    columns: columns.map(({ name }) => name),
    rows: rows.map((_, r) => columns.map(({ cells }) => cells[r])),
    looks: new Map(columns.map(({ name, look }) => [name, look])),
    printed: isOfElements || listing === "grid" ? Infinity : undefined,
  });
}
