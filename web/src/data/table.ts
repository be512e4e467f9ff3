import { type Cell, isBound, visible } from "./text";

/** How the page shows a column. CSV keeps the column's name and its plain values. */
export interface Look {
  heading: string;
  format: (cell: Cell) => string;
  /** Shown only on request. */
  minor?: boolean;
}

export interface Table {
  columns: string[];
  rows: Cell[][];
  /** The columns that hold errors, each with its heading on the page. They are shown in per cent. */
  errors?: Map<string, string>;
  looks?: Map<string, Look>;
  /** With no more rows than this, all are printed; otherwise the current page is. Default: 100. */
  printed?: number;
}

export function withoutEmptyColumns({ columns, rows, ...rest }: Table): Table {
  const used = columns.map((_, c) => rows.some((row) => (row[c] ?? "") !== ""));
  const kept = <T>(row: T[]) => row.filter((_, c) => used[c]);
  return { ...rest, columns: kept(columns), rows: rows.map(kept) };
}

const plainNumber = /^[+-](\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;

function field(cell: Cell): string {
  if (typeof cell !== "string") return String((isBound(cell) ? cell.value : cell) ?? "");
  const isFormula = /^[=@+-]/.test(cell) && !plainNumber.test(cell);
  return `"${isFormula ? "'" : ""}${visible(cell).replaceAll('"', '""')}"`;
}

/** Numbers keep full precision, and text that a spreadsheet would run gets an apostrophe in front. */
export function toCsv({ columns, rows }: Table): string {
  return [columns, ...rows].map((row) => `${row.map(field).join(",")}\n`).join("");
}
