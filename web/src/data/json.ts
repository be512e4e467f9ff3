/** Parses the program's JSON. A seed has 64 bits, so one that a number would round is kept as text. */
export function parseExactly(json: string): unknown {
  return JSON.parse(json.replace(/("seed":\s*)(\d{16,})/g, '$1"$2"'));
}
