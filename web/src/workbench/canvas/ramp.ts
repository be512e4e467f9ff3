import { extent, interpolateViridis, range, scaleLinear } from "d3";
import type { Value } from "../../data/result";
import { svg } from "../../ui/dom";
import { label, textWidth } from "../../ui/sheet";
import { percent } from "../answer/best";

export const [legendWidth, legendHeight] = [300, 52];

// The lightest yellow is left out: it is faint on white.
const shade = (share: number) => interpolateViridis(0.93 * (1 - share));

/** Colours from the least to the greatest value, darker for more. The scale spans `leastSpan` or more, so that noise gets no colour of its own. */
export function fittedRamp(values: number[], leastSpan: number, title: string) {
  const [least = 0, most = 0] = extent(values);
  const span = Math.max(most - least, leastSpan || most || 1);
  const low = Math.max(0, Math.min(least, most - span));
  const scale = scaleLinear([low, low + span], [0, 1]).nice(4);
  const [length, steps] = [250, 50];
  const legend = () =>
    svg(
      "g",
      { transform: `translate(${(legendWidth - length) / 2},0)` },
      label(title, length / 2, 14, legendWidth - 8),
      ...range(steps).map((i) => svg("rect", { x: (i * length) / steps, y: 21, width: length / steps + 0.4, height: 10, fill: shade((i + 0.5) / steps) })),
      ...scale.ticks(4).flatMap((tick, i, ticks) => {
        const x = length * scale(tick);
        const isNamed = i % 2 === 0 || ticks.every((one) => textWidth(percent(one)) + 6 < length / (ticks.length - 1));
        return [svg("path", { d: `M${x},31v4`, stroke: "#000" }), isNamed && label(percent(tick), x, 47, 60)];
      }),
    );
  return { legend, colour: (value: Value) => (value === null ? "#bbb" : shade(scale(value))) };
}
