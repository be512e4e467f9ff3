import assert from "node:assert/strict";
import { it } from "node:test";
import { cells, choose, download, figure, visit } from "./support/browser.mjs";
import { agreementOf, errorOf, methodsOf } from "./support/expected.mjs";
import { config, newFile, reportOf, run } from "./support/program.mjs";
import { assertPlotted } from "./support/reading.mjs";

const placeOf = ({ sweep }, point) => sweep.axes.map((axis) => point[axis]);

// A mark for each point and method that `read` gives a value for.
const marksOf = (result, read) =>
  result.points.flatMap((point) =>
    methodsOf(point).flatMap(([method, outcome]) => {
      const mark = read(outcome, point);
      return mark ? [{ of: [...placeOf(result, point), method], x: point.scale, ...mark }] : [];
    }),
  );
const blockingOf = (entry) => ({ y: entry.blocking, yBar: entry });

async function plotsSweep() {
  const options = "--scale 0.2,1,1.3 --policy fixed,sequential --capacity 80,100 --calls 4e4 --method reduced-load";
  const { result, report } = run("sweep", config("complete5"), options);
  const name = result.points[0].model.classes[1].class;
  assert.equal(result.points[0].simulation.network.blocking, 0);
  await visit(report, async (page) => {
    assert.match(await page.locator(".settings").last().textContent(), /seed 1/);
    const [blocking, error] = [figure(page, "blocking"), figure(page, "error")];
    await assertPlotted(
      blocking,
      ["linear", "log"],
      marksOf(result, ({ network }) => blockingOf(network)),
    );
    await assertPlotted(
      figure(page, "sweep-timing"),
      ["linear", "log"],
      marksOf(result, ({ seconds }) => ({ y: seconds })),
    );
    await assertPlotted(
      error,
      ["linear", "linear"],
      marksOf(result, ({ error }) => error?.weighted != null && { y: error.weighted }),
    );
    const agreement = ({ method, network }, { simulation }) =>
      method && { x: simulation.network.blocking, xBar: simulation.network, y: network.blocking };
    await assertPlotted(figure(page, "sweep-agreement"), ["log", "log"], marksOf(result, agreement));

    await choose(error, "Calls", `class ${name}`);
    const classError = (outcome, point) =>
      outcome.method &&
      point.simulation.classes[1].blocking > 0 && { y: errorOf(point, outcome, (demand) => demand.class === name) };
    await assertPlotted(error, ["linear", "linear"], marksOf(result, classError));

    await choose(blocking, "Calls", `class ${name}`);
    await choose(blocking, "Along x", "capacity");
    await choose(blocking, "Panels down", "policy");
    await choose(blocking, "scale", "1.3");
    const held = marksOf(
      result,
      ({ classes }, { scale, capacity }) => scale === 1.3 && { x: capacity, ...blockingOf(classes[1]) },
    );
    const panels = await assertPlotted(blocking, ["linear", "log"], held);
    assert.deepEqual(await blocking.locator(".panel > text").allTextContents(), ["fixed", "sequential"]);
    assert.ok(
      panels[0].every((mark) => mark.includes("fixed")) && panels[1].every((mark) => mark.includes("sequential")),
    );

    const differences = result.differences
      .filter(({ axis }) => axis === "policy")
      .map(({ second, network }) => {
        const point = { ...result.points[second], policy: "sequential − fixed" };
        return { of: [...placeOf(result, point), "simulation"], x: point.scale, y: network.difference, yBar: network };
      });
    await assertPlotted(figure(page, "difference-policy"), ["linear", "linear"], differences, { level: 0 });

    await page.locator('[data-table="points"] tbody button').last().press("Enter");
    await assertPlotted(figure(page, "agreement"), ["log", "log"], agreementOf(result.points.at(-1)));
  });
}

async function leavesOutUnconverged() {
  const { result } = run("sweep", config("nsfnet"), "--scale 0.9,1,1.1 --calls 4e4 --method reduced-load");
  Object.assign(result.points[1].solutions[0], { converged: false, status: "not-converged" });
  Object.assign(result.sweep, { status: "interrupted", planned: 5 });
  await visit(reportOf(result), async (page) => {
    const converged = marksOf(result, ({ converged, network }) => converged !== false && blockingOf(network));
    await assertPlotted(figure(page, "blocking"), ["linear", "log"], converged);
    assert.match(
      await page.getByRole("alert").first().textContent(),
      /interrupted, with 3 of 5 points.*At 1 point, reduced-load: not-converged/,
    );
  });
}

async function showsRareBlocking() {
  const link = newFile("toml", '[network]\nlinks = [{ from = "A", to = "B", capacity = 10 }]\n[traffic]\nuniform = 8');
  const { result } = run("sweep", link, "--scale 0.01,0.05,0.1,1 --precision 0.3 --method exact");
  const [lightest, , light] = result.points.map(({ simulation }) => simulation);
  assert.equal(light.estimator, "splitting");
  light.changed_estimator = true;
  lightest.network = { blocking: null, low: 0, high: 1e-15, evidence: "bounded" };
  const marks = marksOf(result, ({ network }, { scale }) => ({ ...blockingOf(network), x: 8 * scale }));
  let image;
  await visit(reportOf(result), async (page) => {
    assert.match(await page.locator("article").textContent(), /splitting estimator at 3 points.*changed to splitting/);
    assert.equal((await cells(page.locator('[data-table="points"]')))[0][1], "≤ 1.000e-15");
    const blocking = figure(page, "blocking");
    await choose(blocking, "Load in", "Erlangs");
    await assertPlotted(blocking, ["linear", "log"], marks); // the exact blocking falls to 3e-18
    assert.match(await blocking.locator(".legend").textContent(), /upper bound/);

    const type = async (label, text) => {
      await blocking.getByLabel(label, { exact: true }).fill(text);
      await page.keyboard.press("Enter");
    };
    await blocking.getByText("Axes", { exact: true }).click();
    await type("y from", "0");
    await blocking.getByText("must be above 0").waitFor();
    await type("y from", "1e-16");
    await type("x to", "1");
    await type("y title", "Loss <B>");
    assert.match(await blocking.locator("figcaption").textContent(), /Outside the axes: 3 values/);
    image = await download(blocking, "SVG");
  });
  await visit(newFile("svg", image), async (page) => {
    const inside = marks.filter(({ x, y }) => x <= 1 && (y ?? 1e-15) > 1e-16);
    await assertPlotted(page.locator("svg"), ["linear", "log"], inside);
    assert.match(await page.locator("svg").textContent(), /Loss <B>.*Erlangs/s);
  });
}

export function sweepTests() {
  it("shows rare blocking and bounds, in Erlangs and on axes that the reader sets", showsRareBlocking);
  it("plots a sweep in any arrangement, and the point picked", plotsSweep);
  it("tells of an interrupted sweep, and leaves out a point that did not converge", leavesOutUnconverged);
}
