import { type Cell, visible } from "./text";

export interface Table {
  columns: string[];
  rows: Cell[][];
}

export function withoutEmptyColumns({ columns, rows }: Table): Table {
  const used = columns.map((_, c) => rows.some((row) => (row[c] ?? "") !== ""));
  return { columns: columns.filter((_, c) => used[c]), rows: rows.map((row) => row.filter((_, c) => used[c])) };
}

const plainNumber = /^[+-](\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;

function field(cell: Cell): string {
  if (typeof cell !== "string") return String(cell ?? "");
  const isFormula = /^[=@+-]/.test(cell) && !plainNumber.test(cell);
  return `"${isFormula ? "'" : ""}${visible(cell).replaceAll('"', '""')}"`;
}

/** Numbers keep full precision, and text that a spreadsheet would run gets an apostrophe in front. */
export function toCsv({ columns, rows }: Table): string {
  return [columns, ...rows].map((row) => `${row.map(field).join(",")}\n`).join("");
}
