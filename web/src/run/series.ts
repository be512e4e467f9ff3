import type { Datum, Series } from "../chart/spec";
import { methodStyle } from "../chart/style";
import { type Method, methodsOf, qualified } from "../data/methods";
import type { Blocking, Blockings, Run } from "../data/result";

/** A method that has a result. */
export type Shown = Method & { values: Blockings; series: Series };

export function shownMethods(run: Run): Shown[] {
  return methodsOf(run).flatMap((method) => {
    const series = { label: qualified(method), style: methodStyle(method) };
    return method.values ? [{ ...method, values: method.values, series }] : [];
  });
}

export function blockingAt(entry: Blocking | undefined): Pick<Datum, "y" | "low" | "high"> {
  return { y: entry?.blocking ?? null, low: entry?.low, high: entry?.high };
}
