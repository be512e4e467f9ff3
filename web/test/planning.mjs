import assert from "node:assert/strict";
import { it } from "node:test";
import { figure, visit } from "./support/browser.mjs";
import { config, run } from "./support/program.mjs";
import { assertPlotted } from "./support/reading.mjs";

export function planningTests() {
  it("draws a design's verification, and every curve and listing", async () => {
    const options = "--target 0.02 --protect wide=0.12 --verify --calls 1e5";
    const { result, report } = run("dimension", config("multirate-link"), options);
    const marks = result.verification.flatMap((check) => [
      { of: ["simulation", check.subject], x: check.subject, y: check.simulated, yBar: check },
      { of: ["predicted", check.subject], x: check.subject, y: check.predicted },
      { of: ["target", check.subject], x: check.subject, y: check.target },
    ]);
    await visit(report, async (page) => {
      await assertPlotted(figure(page, "verification"), ["names", "linear"], marks);
      assert.equal(await page.locator("figure").count(), result.view.figures.length);
      const [without, guarded] = result.view.figures;
      const highest = Math.max(...[without, guarded].flatMap(({ curves }) => curves.flatMap((c) => c.marks.map(({ y }) => y))));
      assert.deepEqual([without.y.reach, guarded.y.reach], [highest, highest]);
      const capacity = String(result.links[0].capacity);
      assert.ok((await page.locator('[data-table="links"] td').allTextContents()).includes(capacity));
    });
  });
}
