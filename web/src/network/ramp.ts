import { format, interpolateViridis, range, scaleLinear } from "d3";
import type { Value } from "../data/result";
import { svg } from "../ui/dom";
import { label } from "../ui/sheet";

export const rampHeight = 52;

/** Colours for the loads from `least` to `most`, darker for more, and their legend. */
export function loadRamp(least: number, most: number, title: string, width: number) {
  const scale = scaleLinear(
    [Math.floor(least * 10) / 10, Math.max(Math.ceil(most * 10), Math.floor(least * 10) + 1) / 10],
    [0, 1],
  );
  // The lightest yellow is left out: it is faint on white.
  const shade = (share: number) => interpolateViridis(0.93 * (1 - share));
  const [length, steps] = [260, 65];
  const legend = svg(
    "g",
    { class: "ramp", transform: `translate(${(width - length) / 2},0)` },
    label(title, length / 2, 14, width - 8),
    ...range(steps).map((i) =>
      svg("rect", {
        x: (i * length) / steps,
        y: 21,
        width: length / steps + 0.4,
        height: 10,
        fill: shade((i + 0.5) / steps),
      }),
    ),
    ...scale.ticks(4).flatMap((tick) => {
      const x = length * scale(tick);
      return [svg("path", { d: `M${x},31v4`, stroke: "#000" }), label(format("~%")(tick), x, 47, 60)];
    }),
  );
  return { legend, share: scale, colour: (load: Value) => (load === null ? "#bbb" : shade(scale(load))) };
}
