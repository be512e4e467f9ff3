import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { it } from "node:test";
import { csvParse, range } from "d3";
import { cells, download, figure, visit } from "./support/browser.mjs";
import { config, reportOf, run } from "./support/program.mjs";
import { assertPlotted } from "./support/reading.mjs";

const listing = (page, name) => page.locator(`[data-table="${name}"]`);
const shown = (locator) => locator.filter({ visible: true }).allTextContents();
const labels = (map) => map.locator(".link-label").allTextContents();
const keyFigure = (page, title) => page.locator(".key-figures div", { hasText: title }).locator("b").textContent();
const percent = (fraction) => `${Number((100 * fraction).toPrecision(3))}%`;

// A result in the program's shape, with one listing and a network made of that listing's links.
function planned(command, name, rows, network = {}) {
  const nodes = [...new Set(rows.flatMap(({ from, to }) => [from, to]))].map((node) => ({ name: node }));
  const view = { title: command, summary: ["The verdict.", "More."], listings: [{ name, title: name }], figures: [] };
  view.network = { directed: false, duplex: false, nodes, links: rows, ...network };
  return { format: 1, version: "0", command, status: "done", cost: 1234.5, [name]: rows, view };
}
const link = (from, to, present, capacity) => ({
  from,
  to,
  capacity,
  present,
  change: capacity - present,
  unused: null,
});

async function assertLabelsApart(map) {
  const frame = await map.locator(".frame svg").boundingBox();
  const boxes = await map
    .locator(".link-label rect, .node-label text:last-child, .nodes circle")
    .evaluateAll((all) => all.map((one) => ({ ...one.getBoundingClientRect().toJSON(), tag: one.tagName })));
  const shared = (a, b, low, high) => Math.min(a[high], b[high]) - Math.max(a[low], b[low]);
  for (const a of boxes.filter(({ tag }) => tag !== "circle")) {
    assert.ok(a.left >= frame.x && a.right <= frame.x + frame.width && a.bottom <= frame.y + frame.height + 1);
    // A text's box is a little taller than its letters.
    const covered = boxes.filter(
      (b) => b !== a && shared(a, b, "left", "right") > 0 && shared(a, b, "top", "bottom") > 2,
    );
    assert.deepEqual(covered, []);
  }
}

async function drawsVerification() {
  const options = "--target 0.02 --protect wide=0.12 --verify --calls 1e5";
  const { result, report } = run("dimension", config("multirate-link"), options);
  const marks = result.verification.flatMap((check) => {
    const y = check.subject.replace("->", "→");
    return [
      { of: ["simulation", check.subject], y, x: check.simulated, xBar: check },
      { of: ["predicted", check.subject], y, x: check.predicted },
      { of: ["target", check.subject], y, x: check.target },
    ];
  });
  let article;
  await visit(report, async (page) => {
    await assertPlotted(figure(page, "verification"), ["linear", "names"], marks);
    for (const { name } of result.view.figures) assert.equal(await figure(page, name).count(), 1);
    const [without, guarded] = result.view.figures;
    const highest = Math.max(
      ...[without, guarded].flatMap(({ curves }) => curves.flatMap((c) => c.marks.map(({ y }) => y))),
    );
    assert.deepEqual([without.y.reach, guarded.y.reach], [highest, highest]);
    assert.ok(
      (await listing(page, "links").locator("td").allTextContents()).includes(String(result.links[0].capacity)),
    );
    const worst = result.verification.reduce((a, b) => (b.simulated / b.target > a.simulated / a.target ? b : a));
    assert.equal(await keyFigure(page, "Worst blocking"), percent(worst.simulated));
    article = await page.locator("article > :not(header)").allTextContents();
  });
  await visit(reportOf(result), async (page) => {
    assert.deepEqual(await page.locator("article > :not(header)").allTextContents(), article);
  });
}

async function mapsTheProgramsResults() {
  const scenario = config("kite-sequential");
  const design = run("dimension", scenario, "--target 0.01 --survive links --failure-target 0.1");
  await visit(design.report, async (page) => {
    const expected = design.result.links.map(({ present, capacity }) =>
      present === capacity ? `${capacity}` : `${present} → ${capacity}`,
    );
    assert.deepEqual(new Set(await labels(figure(page, "design-map"))), new Set(expected));
    assert.equal(await keyFigure(page, "Worst failure"), percent(design.result.failures[0].blocking));
  });
  const { result, report } = run("failures", scenario);
  await visit(report, async (page) => {
    const expected = result.failures.map(({ blocking }) => percent(blocking));
    assert.deepEqual(new Set(await labels(figure(page, "failure-map"))), new Set(expected));
    assert.equal(await figure(page, "failures").count(), 1);
  });
}

async function mapsDesign() {
  const rows = [link("A", "B", 30, 60), link("B", "A", 30, 20), link("B", "C", 10, 10)];
  const duplex = [link("A", "B", 30, 60), link("B", "A", 30, 60), link("B", "C", 5, 6), link("C", "B", 5, 7)];
  const both = [
    planned("dimension", "links", rows),
    planned("dimension", "links", duplex, { directed: true, duplex: true }),
  ];
  await visit(reportOf(...both), async (page) => {
    const map = figure(page, "design-map");
    assert.deepEqual(await labels(map), ["30 → 60", "30 → 20", "10"]);
    const colours = await map.locator(".links path").evaluateAll((all) => all.map((one) => one.getAttribute("stroke")));
    assert.equal(new Set(colours).size, 3);
    await assertLabelsApart(map);
    assert.equal(await keyFigure(page, "Cost"), "1,234.5");
    const table = listing(page, "links");
    assert.deepEqual(await shown(table.locator("th")), ["Link", "Present", "Proposed", "Change"]);
    assert.deepEqual(await shown(table.locator("tbody tr:nth-child(2) td")), ["B – A (#2)", "30", "20", "−10"]);
    await table.getByLabel("All columns").check();
    assert.ok((await shown(table.locator("th"))).includes("From"));
    assert.equal(csvParse(await download(table, "CSV"))[1].change, "-10");

    await page.locator("select").first().selectOption({ index: 1 });
    assert.deepEqual(await labels(map), ["30 → 60", "5 → 7", "5 → 6"]);
    assert.equal(await map.locator(".arrow").count(), 2);
  });
}

async function printsLargeDesign() {
  const rows = range(300).map((j) =>
    link(`site ${j % 120}`, `site ${(j + 1 + 5 * Math.floor(j / 120)) % 120}`, 100, 100 + (j % 3 ? 0 : j)),
  );
  await visit(reportOf(planned("dimension", "links", rows)), async (page) => {
    const map = figure(page, "design-map");
    assert.equal(await map.locator(".links path").count(), 300);
    assert.equal((await labels(map))[0], "100 → 397");
    await assertLabelsApart(map);
    assert.match(await map.locator("figcaption").textContent(), /labels are left off \d+ lines/);

    await page.evaluate(() => {
      globalThis.addEventListener(
        "beforeprint",
        () => (globalThis.printed = globalThis.document.querySelectorAll("tbody tr").length),
      );
    });
    await page.pdf();
    assert.equal(await page.evaluate(() => globalThis.printed), 300);
    assert.equal((await cells(listing(page, "links"))).length, 20);
    await page.emulateMedia({ media: "print" });
    assert.deepEqual(await shown(page.locator(":not(th) > button, input, select")), []);
  });
}

async function mapsFailures() {
  const failure = (from, to, blocking, disconnected) => ({
    from,
    to,
    blocking,
    worst_demand_blocking: 2 * blocking,
    disconnected,
  });
  const rows = [
    failure("C", "D", 0.4, 3),
    failure("A", "B", 0.125, 0),
    failure("B", "C", 0.02, 0),
    failure("A", "C", 0.019, 0),
  ];
  await visit(reportOf(planned("failures", "failures", rows)), async (page) => {
    const map = figure(page, "failure-map");
    assert.deepEqual(await labels(map), ["40%", "12.5%", "2%", "1.9%"]);
    const colours = await map
      .locator(".link-label rect")
      .evaluateAll((all) => all.map((one) => one.getAttribute("stroke")));
    assert.deepEqual(
      colours.map((colour) => colours.indexOf(colour)),
      [0, 1, 2, 2],
    );
    assert.match(await map.locator(".legend").textContent(), /cuts off/);
    const marks = rows.flatMap(({ from, to, blocking }) => [
      { of: ["all calls", `${from} – ${to}`], y: `${from} – ${to}`, x: blocking },
      { of: ["the worst demand", `${from} – ${to}`], y: `${from} – ${to}`, x: 2 * blocking },
    ]);
    await assertPlotted(figure(page, "failures"), ["linear", "names"], marks);
  });
}

async function ordersStoredResults() {
  const stored = (name) =>
    JSON.parse(readFileSync(new URL(`../../tests/released/0.2.0/results/${name}.json`, import.meta.url), "utf8"));
  const results = [
    "dimension",
    "erlang",
    "ratio",
    "reserve",
    "sensitivity",
    "shortcuts",
    "compare",
    "coverage",
    "sweep-grids",
  ].map(stored);
  await visit(reportOf(...results), async (page) => {
    for (const [index, { view, ...members }] of results.entries()) {
      await page.locator("select").first().selectOption({ index });
      assert.equal(await page.locator("article > :last-child h3").textContent(), "Settings");
      if (!view) continue;
      assert.equal(await page.locator("header + .verdict").textContent(), view.summary[0]);
      assert.equal(
        await page.locator("[data-table]").count(),
        view.listings.filter(({ name }) => members[name].length > 0).length,
      );
      for (const { name } of view.figures) assert.equal(await figure(page, name).count(), 1);
      assert.doesNotMatch((await page.locator("th").allTextContents()).join(), /_/);
    }
  });
}

async function tellsCircuitsFromBlocking() {
  const circuits = planned("erlang", "grid", [{ erlangs: "10", blocking: { "2%": 17, "0.1%": 21 } }]);
  const blocking = planned("erlang", "grid", [{ circuits: "1", erlangs: { 1: 0.5, 0.25: 0.2 } }]);
  await visit(reportOf(circuits, blocking), async (page) => {
    assert.deepEqual(await cells(listing(page, "grid")), [["10", "21", "17"]]);
    await page.locator("select").first().selectOption({ index: 1 });
    assert.deepEqual(await cells(listing(page, "grid")), [["1", "20%", "50%"]]);
  });
}

// The marks of a figure's legend, by their names.
const legendOf = (within) =>
  within
    .locator(".legend > text")
    .evaluateAll((all) =>
      all.map((text) => [
        text.textContent,
        ["d", "stroke", "fill"].map((name) => text.previousSibling.lastChild?.getAttribute(name)).join(),
      ]),
    );

async function keepsMarks() {
  const methods =
    "reduced-load,auto,pair-correlation,two-moment,bottleneck-mode,state-dependent,common-mode,cut-bound".split(",");
  const scenario = config("complete5");
  const marks = new Map();
  await visit(run("solve", scenario, `--policy least-loaded --method ${methods}`).report, async (page) => {
    for (const [name, mark] of await legendOf(figure(page, "classes"))) marks.set(name, mark);
    assert.ok(marks.size >= methods.length);
    assert.equal(new Set(marks.values()).size, marks.size);
  });
  await visit(
    run("sweep", scenario, "--policy least-loaded --scale 1,1.1 --calls 1e4 --method cut-bound,common-mode,two-moment")
      .report,
    async (page) => {
      const keys = (await legendOf(figure(page, "blocking"))).filter(([name]) => marks.has(name));
      assert.equal(keys.length, 3);
      for (const [name, mark] of keys) assert.equal(mark, marks.get(name));
    },
  );
  await visit(run("dimension", config("erlang-link"), "--target 0.01 --method two-moment").report, async (page) => {
    assert.equal(new Map(await legendOf(figure(page, "targets"))).get("predicted"), marks.get("two-moment"));
  });
}

export function planningTests() {
  it("draws a design's verification, and the same page from its stored result", drawsVerification);
  it("maps what dimension and failures find", mapsTheProgramsResults);
  it("maps a design with parallel and duplex links", mapsDesign);
  it("keeps a large design's labels apart, and prints all its links", printsLargeDesign);
  it("maps failures, and charts the worst", mapsFailures);
  it("shows Erlang's table in per cent only if it holds blockings", tellsCircuitsFromBlocking);
  it("puts the verdict first and the settings last, also for stored results", ordersStoredResults);
  const skip = process.env.LOSSNET_PAGE && "only the program writes its table of methods into the page";
  it("gives each method one mark in runs, sweeps and plans", { skip }, keepsMarks);
}
