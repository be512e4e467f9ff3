import { it } from "node:test";
import { figure, visit } from "./support/browser.mjs";
import { nameOf } from "./support/expected.mjs";
import { config, run } from "./support/program.mjs";
import { assertPlotted } from "./support/reading.mjs";

const marks = (key, x, scores) =>
  ["lossnet", "wald", "wilson"].map((kind) => ({
    of: [...key, kind],
    x,
    y: scores[kind].coverage.value,
    yBar: scores[kind].coverage,
  }));

export function coverageTests() {
  it("plots coverage against the nominal level", async () => {
    const { result, report } = run("coverage", config("multirate-link"), "--runs 30 --calls 1e4 --confidence 0.9");
    const { network, pooled, classes, demands } = result.coverage;
    const summary = [
      ...marks(["network", "", "", ""], "network", network),
      ...marks(["pooled", "", "", ""], "pooled", pooled),
      ...classes.flatMap((scores) => marks(["class", "", "", scores.class], scores.class, scores)),
    ];
    const each = demands.flatMap((scores) => marks(["demand", ...nameOf(scores)], scores.truth.value, scores));
    await visit(report, async (page) => {
      await assertPlotted(figure(page, "coverage"), ["names", "linear"], summary, { level: 0.9 });
      await assertPlotted(figure(page, "coverage-by-demand"), ["log", "linear"], each, { level: 0.9 });
    });
  });
}
