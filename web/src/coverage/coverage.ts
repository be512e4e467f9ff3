import { type Axis, blockingAxis, categoryAxis, type Datum } from "../chart/spec";
import { nthStyle } from "../chart/style";
import { type Coverage, intervalKinds, type Result, type Scores } from "../data/result";
import { count, display, isBound, orBound } from "../data/text";
import { modelSettings } from "../run/run";
import type { Child } from "../ui/dom";
import { figure, gallery } from "../ui/figure";
import { notices, settings } from "../ui/heading";
import { table } from "../ui/table";

interface Row {
  key: [scope: string, from: string, to: string, className: string];
  scores: Scores;
}

const keys = ["scope", "from", "to", "class"];
const coverageAxis: Axis = { title: "Coverage", column: "coverage", type: "linear", percent: true };
const kinds = intervalKinds.map((kind, i) => ({
  kind,
  series: { label: kind, style: { ...nthStyle(i), filled: i === 0 } },
}));

function summaryRows(coverage: Coverage): Row[] {
  const whole = (scope: "network" | "pooled" | "together"): Row => ({
    key: [scope, "", "", ""],
    scores: coverage[scope],
  });
  return [
    whole("network"),
    ...coverage.classes.map((scores): Row => ({ key: ["class", "", "", scores.class], scores })),
    whole("pooled"),
    ...(coverage.simultaneous ? [whole("together")] : []),
  ];
}

// One list for each kind of interval.
function dataOf(rows: Row[], xOf: (row: Row, index: number) => Datum["x"]): Datum[][] {
  return kinds.map(({ kind, series }) =>
    rows.map((row, i) => {
      const { value, low, high } = row.scores[kind].coverage;
      const { truth } = row.scores;
      return {
        key: [...row.key, kind],
        series,
        x: xOf(row, i),
        xInterval: row.key[0] === "demand" && isBound(orBound(truth.value, truth)) ? truth : undefined,
        y: value,
        low,
        high,
        doubt: row.scores.uncertain ? "uncertain truth" : undefined,
      };
    }),
  );
}

function scoreTable(rows: Row[]): HTMLElement {
  return table("coverage-table", "Scores", {
    columns: [...keys, "truth", "uncertain", ...intervalKinds, ...intervalKinds.map((kind) => `${kind} width`)],
    rows: rows.map(({ key, scores }) => [
      ...key,
      orBound(scores.truth.value, scores.truth),
      scores.uncertain,
      ...intervalKinds.map((kind) => scores[kind].coverage.value),
      ...intervalKinds.map((kind) => scores[kind].mean_width),
    ]),
  });
}

/** How often each kind of interval held the truth. */
export function coverageView(result: Result, coverage: Coverage): Child[] {
  const summary = summaryRows(coverage);
  const demands = coverage.demands.map(
    (scores): Row => ({ key: ["demand", scores.from, scores.to, scores.class], scores }),
  );
  const shared = {
    keys: [...keys, "interval"],
    y: { ...coverageAxis, include: [1, coverage.confidence] },
    reference: { label: `nominal ${display(100 * coverage.confidence)}%`, y: coverage.confidence },
  };
  const held = `The share of ${count(coverage.runs, "run")} whose interval held the truth, with Wilson's interval over the runs.`;
  const drawSummary = () => ({
    ...shared,
    x: categoryAxis(
      summary.map(({ key }) => key[3] || key[0]),
      "Scope",
    ),
    panels: [{ data: dataOf(summary, (_, i) => i).flat() }],
    caption: `${held} Pooled is the mean over the demands, with an interval from the variance between runs.`,
  });
  const byTruth = dataOf(demands, ({ scores }) => scores.truth.value);
  const drawDemands = () => ({
    ...shared,
    x: { ...blockingAxis, title: "True blocking of the demand", column: "truth" },
    panels: demands.length > 5 ? byTruth.map((data) => ({ data })) : [{ data: byTruth.flat() }],
    caption: coverage.simultaneous
      ? `${held} These intervals hold all together, so each should exceed the nominal level.`
      : held,
  });
  const problems = [
    coverage.status !== "done" && `coverage: ${coverage.status} after ${count(coverage.runs, "run")}.`,
    coverage.unmixed_runs > 0 && `${count(coverage.unmixed_runs, "run")}: not-mixed.`,
  ];
  return [
    notices(
      problems.filter((text) => text !== false),
      result.warnings,
    ),
    gallery(
      figure({ name: "coverage", title: "Coverage against the nominal level", draw: drawSummary }),
      figure({ name: "coverage-by-demand", title: "Coverage of the demands", draw: drawDemands }),
    ),
    scoreTable(summary.concat(demands)),
    settings([
      ["scenario", modelSettings(result.model)],
      ["coverage", coverage],
      ["truth", coverage.truth],
    ]),
  ];
}
