// Replacements in a text, and the lines around a place in it.

export type Range = readonly [start: number, end: number];

/** Positions are always those of the original text, which ends in a line break. */
export class Splices {
  private readonly splices: { start: number; end: number; text: string; rank: number }[] = [];

  constructor(
    readonly text: string,
    private readonly eol: string,
  ) {}

  /** Texts for one place come out by `rank`, then in the order given. Replaced ranges may overlap. */
  replace([start, end]: Range, text: string, rank = Number.MAX_VALUE): void {
    this.splices.push({ start, end, text: text.replace(/\r?\n/g, this.eol), rank });
  }

  insert(at: number, text: string, rank = 0): void {
    this.replace([at, at], text, rank);
  }

  remove(range: Range): void {
    this.replace(range, "");
  }

  /** What `range` would become under `change`, which is not applied to the whole. */
  changed(range: Range, change: (part: Splices) => void): string {
    const part = new Splices(this.text, this.eol);
    change(part);
    let [cursor, result] = [range[0], ""];
    for (const { start, end, text } of part.splices.sort((a, b) => a.start - b.start || a.rank - b.rank)) {
      result += this.text.slice(cursor, start) + text;
      cursor = Math.max(cursor, end);
    }
    return result + this.text.slice(cursor, range[1]);
  }

  slice([start, end]: Range): string {
    return this.text.slice(start, end);
  }

  /** Where the match of a sticky `pattern` at `at` ends, or `at` without one. */
  skip(pattern: RegExp, at: number): number {
    pattern.lastIndex = at;
    return pattern.test(this.text) ? pattern.lastIndex : at;
  }

  /** Back over spaces and tabs. */
  beforeSpaces(at: number): number {
    while (this.text[at - 1] === " " || this.text[at - 1] === "\t") at--;
    return at;
  }

  lineStart(at: number): number {
    return at === 0 ? 0 : this.text.lastIndexOf("\n", at - 1) + 1;
  }

  nextLine(at: number): number {
    return this.text.indexOf("\n", at) + 1;
  }

  /** From the start of the range's first line to past the break of its last. */
  lines([start, end]: Range): Range {
    return [this.lineStart(start), this.nextLine(end)];
  }

  indent(at: number): string {
    const start = this.lineStart(at);
    return this.slice([start, this.skip(/[ \t]*/y, start)]);
  }

  startsLine(at: number): boolean {
    const start = this.beforeSpaces(at);
    return start === 0 || this.text[start - 1] === "\n";
  }

  /** Whether at most a comment follows on the line. */
  endsLine(at: number): boolean {
    return this.skip(/[ \t]*[#\r\n]/y, at) > at;
  }

  restOfLine(at: number): Range {
    return [at, this.skip(/[^\r\n]*/y, at)];
  }

  /** The start of the line of `at`, or of the lines right above it that match `pattern`. */
  above(at: number, pattern: RegExp): number {
    let start = this.lineStart(at);
    while (start > 0 && pattern.test(this.slice([this.lineStart(start - 1), start]))) start = this.lineStart(start - 1);
    return start;
  }
}
