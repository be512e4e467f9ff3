import { extent, format, range, scaleLinear } from "d3";
import type { Axis } from "./spec";

export interface Scale {
  type: "linear" | "log";
  domain: [number, number];
  ticks: number[];
  /** `^` starts an exponent. */
  text: (tick: number) => string;
  /** Where a value is drawn: at itself, or on the floor. */
  place: (value: number) => number;
  /** On a log axis, the line below the scale that holds what is 0 or too small for it. */
  floor?: number;
  /** Where the axis is cut, above the floor. */
  cut?: number;
}

/** The values must show. The ends of their intervals show unless they lie far below. */
export interface Spread {
  values: number[];
  lows: number[];
  highs: number[];
}

const plain = format(",.12~r");
const percent = (share: number) => `${plain(100 * share)}%`;
const mostDecades = 10;
const slack = 1e-9;

function linearScale(axis: Axis, all: number[], length: number): Scale {
  let [low = 0, high = 1] = extent(all);
  if (low === high) [low, high] = low === 0 ? [0, 1] : [low - Math.abs(low) / 2, high + Math.abs(high) / 2];
  const scale = scaleLinear([low, high], [0, 1]);
  const wanted = Math.max(3, Math.round(length / 60));
  if (axis.percent) scale.nice(wanted);
  const ticks = scale.ticks(wanted).filter((tick) => axis.type !== "whole" || Number.isInteger(tick));
  const text = axis.percent ? percent : axis.type === "whole" ? plain : scale.tickFormat(wanted);
  return { type: "linear", domain: scale.domain() as [number, number], ticks, text, place: (value) => value };
}

function power(tick: number): string {
  return tick === 1
    ? "1"
    : tick.toExponential().replace(/^1e/, "10^").replace("e", "×10^").replace("+", "").replace("-", "−");
}

// Round numbers that enclose [low, high]. As the range grows: even steps; 1, 2 and 5; powers of ten; some of those.
function logTicks(low: number, high: number, length: number): number[] {
  if (high < 1.8 * low)
    return scaleLinear([low / 1.02, Math.min(high * 1.02, high <= 1 ? 1 : Infinity)], [0, 1])
      .nice(3)
      .ticks(3);
  const [first, last] = [Math.floor(Math.log10(low) + slack), Math.ceil(Math.log10(high) - slack)];
  const room = Math.max(3, Math.floor(length / 24));
  const fine = range(first - 1, last + 1).flatMap((decade) => [1, 2, 5].map((digit) => Number(`${digit}e${decade}`)));
  const end = fine.findIndex((tick) => tick >= high * (1 - slack));
  const start = fine.findIndex((tick) => tick > low * (1 + slack)) - 1;
  if (end - start <= Math.min(5, room / 2)) return fine.slice(start, end + 1);
  const step = Math.ceil((last - first) / room);
  return range(last, first - step, -step)
    .map((decade) => Number(`1e${decade}`))
    .reverse();
}

function logScale(axis: Axis, { values, lows, highs }: Spread, length: number): Scale {
  const [least = 0.1, most = 1] = extent(values.concat(highs).filter((value) => value > 0));
  const [leastLow = least] = extent(lows.filter((low) => low > least / 10));
  const [leastHigh = most] = extent(highs.filter((high) => high > 0));
  // An approximation can give 1e-300, which would squeeze all else into a line.
  const limit = highs.length > 0 ? Math.max(leastHigh / 1000, most / 1e15) : most / 10 ** mostDecades;
  const ticks = logTicks(Math.max(Math.min(least, leastLow), limit), most, length);
  const [bottom = least, top = most] = extent(ticks);
  const decimal = ticks.some((tick) => !tick.toExponential().startsWith("1e")) || (bottom >= 0.01 && top <= 1000);
  const number = axis.percent && bottom >= 1e-6 ? percent : decimal && bottom >= 1e-4 ? plain : power;
  const isOff = (value: number) => value < bottom * (1 - slack);
  const off = values.concat(lows).filter(isOff);
  if (off.length === 0) return { type: "log", domain: [bottom, top], ticks, text: number, place: (value) => value };
  const floor = bottom / (top / bottom) ** Math.min(0.25, 44 / length);
  const floorText = off.every((value) => value === 0) ? "0" : `<${number(bottom)}`;
  return {
    type: "log",
    domain: [floor, top],
    ticks: [floor, ...ticks],
    text: (tick) => (tick === floor ? floorText : number(tick)),
    place: (value) => (isOff(value) ? floor : value),
    floor,
    cut: Math.sqrt(floor * bottom),
  };
}

/** A scale for an axis about `length` units long. */
export function scaleOf(axis: Axis, spread: Spread, length: number): Scale {
  if (axis.type === "log") return logScale(axis, spread, length);
  if (axis.type !== "category") {
    return linearScale(axis, spread.values.concat(spread.lows, spread.highs, axis.include ?? []), length);
  }
  const names = axis.names ?? [];
  return {
    type: "linear",
    domain: [-0.5, names.length - 0.5],
    ticks: range(0, names.length, Math.max(1, Math.ceil((names.length * 16) / length))),
    text: (tick) => names[tick] ?? "",
    place: (value) => value,
  };
}

/** From 0 at the start of the axis to 1 at its end. */
export function fractionOf({ type, domain: [low, high], place }: Scale, value: number): number {
  return type === "log" ? Math.log(place(value) / low) / Math.log(high / low) : (value - low) / (high - low);
}
