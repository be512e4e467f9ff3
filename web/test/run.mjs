import assert from "node:assert/strict";
import { it } from "node:test";
import { rgb } from "d3";
import { choose, download, figure, visit } from "./support/browser.mjs";
import { agreementOf, errorOf, methodsOf, nameOf } from "./support/expected.mjs";
import { config, lossnet, newFile, reportOf, run } from "./support/program.mjs";
import { assertPlotted } from "./support/reading.mjs";

const byLoad = (result) =>
  methodsOf(result).flatMap(([method, { demands }]) =>
    demands.map((demand, d) => ({
      of: [...nameOf(demand), method],
      x: result.model.erlangs[d],
      y: demand.blocking,
      yBar: demand,
    })),
  );
const byClass = (methods) =>
  methods.flatMap(([method, { network, classes }]) =>
    [network, ...(classes.length > 1 ? classes : [])].map((entry) => ({
      of: [entry.class ? "class" : "network", entry.class ?? "", method],
      x: entry.class ?? "all calls",
      y: entry.blocking,
      yBar: entry,
    })),
  );

// The classes' holding times differ, so that weights by rate and by Erlangs differ too.
const tandem = `
[network]
capacity = 20
links = [{ from = "A", to = "B" }, { from = "B", to = "C" }, { from = "C", to = "D" }, { from = "D", to = "E", capacity = 90 }]
[[classes]]
name = "voice"
[[classes]]
name = "video"
bandwidth = 3
holding = 5
[traffic]
demands = [{ from = "A", to = "B", erlangs = 3 }, { from = "A", to = "C", erlangs = 2 }, { from = "A", to = "D", erlangs = 4 },
  { from = "B", to = "D", erlangs = 1 }, { from = "D", to = "E", erlangs = 0.5 }]
`;

async function plotsComparison() {
  const { result, report } = run("compare", newFile("toml", tandem), "--calls 2e5 --method reduced-load");
  const [solution] = result.solutions;
  assert.ok(result.simulation.demands.some(({ evidence }) => evidence === "none-blocked"));
  assert.ok(Math.abs(errorOf(result, solution, () => true) / solution.error.weighted - 1) < 1e-12);
  await visit(report, async (page) => {
    await assertPlotted(figure(page, "classes"), ["names", "log"], byClass(methodsOf(result)));
    await choose(figure(page, "demands"), "Against", "offered load");
    await assertPlotted(figure(page, "demands"), ["log", "log"], byLoad(result));
    await assertPlotted(figure(page, "agreement"), ["log", "log"], agreementOf(result));
    const errors = (groups, groupOf) =>
      groups.map((x) => ({
        of: [x, solution.method],
        x,
        y: errorOf(result, solution, (demand, d) => groupOf(demand, d) === x),
      }));
    await assertPlotted(
      figure(page, "error-by-class"),
      ["names", "linear"],
      errors(["voice", "video"], (demand) => demand.class),
    );
    await assertPlotted(
      figure(page, "error-by-hops"),
      ["linear", "linear"],
      errors([1, 2, 3], (_, d) => result.model.hops[d]),
    );
    const times = methodsOf(result).map(([method, { seconds }]) => ({ of: [method], x: method, y: seconds }));
    await assertPlotted(figure(page, "timing"), ["names", "log"], times);
  });
}

async function showsOnlyResults() {
  const bistable = run("solve", config("bistable-triangle"));
  const [solution] = bistable.result.solutions;
  await visit(bistable.report, async (page) => {
    const both = [
      ["reduced-load", solution],
      ["reduced-load, fixed point 2", solution.other_fixed_points[0]],
    ];
    await assertPlotted(figure(page, "classes"), ["names", "log"], byClass(both));
    assert.match(await page.getByRole("alert").textContent(), /more than one solution/);
  });
  const { result, report } = run("compare", config("nsfnet"), "--calls 1e5 --method reduced-load --max-iterations 1");
  await visit(report, async (page) => {
    assert.match(await page.getByRole("alert").textContent(), /reduced-load: not-converged/);
    await assertPlotted(figure(page, "classes"), ["names", "log"], byClass([["simulation", result.simulation]]));
    assert.equal(await page.locator("svg", { hasText: "reduced-load" }).count(), 0);
  });
}

function trustAndScope() {
  const { result } = run("compare", config("kite-sequential"), "--calls 1e4 --method auto");
  const [chosen] = result.solutions;
  Object.assign(chosen.error, { bounded_demands: 1, blocking_share: 0.75 });
  const unknown = (entries) => entries.map((entry) => ({ ...entry, blocking: null, utilisation: null }));
  const [classes, demands, links] = [chosen.classes, chosen.demands, chosen.links].map(unknown);
  result.solutions.push({ ...chosen, method: "some-bound", chosen_by: undefined, trust: "bound", classes, demands, links });
  return visit(reportOf(result), async (page) => {
    const text = await page.locator("body").innerText();
    assert.match(text, /^auto\t.*\texact\texact$/m);
    assert.match(text, /^some-bound \(lower bound\)\t.*\tbound/m);
    assert.match(text, new RegExp(`over the ${demands.length - 1} of ${demands.length} demands .* 75% of the blocked calls`));
  });
}

async function cautionsOnce() {
  const cautions = (report) => {
    const shown = (page) => page.locator(".notices > ul > li", { hasText: "orders of magnitude" }).count();
    let count;
    return visit(report, async (page) => (count = await shown(page))).then(() => count);
  };
  const { result } = run("solve", config("mesh16"), "--scale 0.7");
  const others = ["a", "b", "c", "d", "e", "f"];
  assert.equal(await cautions(reportOf({ ...result, warnings: [...others, ...result.warnings] })), 1);
  // As 0.2.0 saved it, and as it is without a second route.
  const model = { ...result.model, route_choice: undefined };
  assert.equal(await cautions(reportOf({ ...result, warnings: [], model })), 1);
  assert.equal(await cautions(reportOf({ ...result, warnings: [], model: { ...model, route_choice: false } })), 0);
}

async function plotsHybrid() {
  const { result, report } = run("compare", config("hierarchy21"), "--calls 5e4 --simulate-group west");
  const methods = [...methodsOf(result), ["hybrid", result.hybrid]];
  await visit(report, (page) => assertPlotted(figure(page, "classes"), ["names", "log"], byClass(methods)));
}

async function coloursLinks() {
  const scenario = `
    [network]
    directed = true
    capacity = 10
    nodes = [{ name = "A", x = 0, y = 0 }, { name = "B", x = 4, y = 0 }, { name = "C", x = 4, y = 2 }]
    links = [{ from = "A", to = "B" }, { from = "A", to = "B" }, { from = "B", to = "A" }, { from = "B", to = "C" }]
    [traffic]
    demands = [{ from = "A", to = "B", erlangs = 12 }, { from = "B", to = "A", erlangs = 2 }, { from = "B", to = "C", erlangs = 5 }]`;
  const { result, report } = run("simulate", newFile("toml", scenario), "--calls 1e5");
  await visit(report, async (page) => {
    const all = (selector, read) => figure(page, "network").locator(selector).evaluateAll(read);
    const links = await all(".links path:not(.arrow)", (paths) =>
      paths.map((path) => ({
        name: path.textContent,
        colour: path.getAttribute("stroke"),
        middle: path.getPointAtLength(path.getTotalLength() / 2).y,
      })),
    );
    const ramp = await all(".ramp rect", (rects) =>
      rects.map((rect) => ({ x: rect.x.baseVal.value + 2, colour: rect.getAttribute("fill") })),
    );
    const [, first, ...ticks] = await all(".ramp text", (texts) =>
      texts.map((text) => ({ x: text.transform.baseVal[0].matrix.e, load: parseFloat(text.textContent) / 100 })),
    );
    const distance = (a, b) => Math.hypot(...["r", "g", "b"].map((part) => rgb(a)[part] - rgb(b)[part]));
    const expected = [...result.simulation.links].sort((a, b) => a.utilisation - b.utilisation);
    assert.equal(links.length, 4);
    links.forEach(({ name, colour }, j) => {
      const [{ x }] = [...ramp].sort((a, b) => distance(a.colour, colour) - distance(b.colour, colour));
      const load = first.load + ((x - first.x) * (ticks[0].load - first.load)) / (ticks[0].x - first.x);
      assert.ok(name.startsWith(`${expected[j].from} → ${expected[j].to}`));
      assert.ok(Math.abs(load - expected[j].utilisation) < 0.02, `${name} has the colour of ${load}`);
    });
    assert.equal(new Set(links.map(({ middle }) => Math.round(middle))).size, 4, "parallel links lie apart");
    assert.equal(await figure(page, "network").locator(".arrow").count(), 4);
    const [a, b, c] = await all(".nodes circle", (dots) =>
      dots.map((dot) => ({ x: dot.cx.baseVal.value, y: dot.cy.baseVal.value })),
    );
    assert.ok(Math.abs((b.x - a.x) / (b.y - c.y) - 2) < 0.01, "the coordinates keep their proportions");
  });
}

async function thinsManyDemands() {
  const scenario = newFile("toml");
  lossnet(..."generate waxman --nodes 150 --gravity 0.05 --output".split(" "), scenario);
  const { result } = run("compare", scenario, "--calls 3e5 --method reduced-load");
  const outlier = result.solutions[0].demands[7777];
  outlier.blocking = 0.999;
  for (const node of result.model.nodes) delete node.x;
  await visit(reportOf(result), async (page) => {
    const agreement = figure(page, "agreement");
    const expected = agreementOf(result);
    const [drawn] = await assertPlotted(agreement, ["log", "log"], expected, { thinned: true });
    assert.ok(drawn.length < expected.length / 3);
    assert.ok(drawn.includes(expected[7777].of.join(" · ")));
    assert.match(await agreement.locator("figcaption").textContent(), /11,175 values are thinned/);
    assert.equal((await download(agreement, "CSV")).trimEnd().split("\n").length, 1 + expected.length);
    assert.equal(await figure(page, "network").locator(".nodes circle").count(), 150);
  });
}

export function runTests() {
  it("plots a comparison's values, zeros and bounds where its axes say", plotsComparison);
  it("shows a second fixed point, and never a last iterate", showsOnlyResults);
  it("shows the trust, what auto chose, a lower bound, and the demands that errors cover", trustAndScope);
  it("shows the caution about alternate routing, also for results saved without it", cautionsOnce);
  it("plots a hybrid evaluation", plotsHybrid);
  it("colours parallel and directed links as the legend says", coloursLinks);
  it("thins many demands, but keeps an outlier and all of the CSV", thinsManyDemands);
}
