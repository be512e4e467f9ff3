// From an empty folder to a result, and back to it after a restart.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { it } from "node:test";
import { cells, download } from "../support/browser.mjs";
import { run } from "../support/program.mjs";
import { openScenario, showView, withWorkbench } from "../support/server.mjs";
import { workbenchPlanningTests } from "./planning.mjs";

const press = (page, name) => page.getByRole("button", { name, exact: true }).click();
const formsTab = (page, name) => page.locator(".forms").getByRole("tab", { name }).click();

async function enter(page, label, text) {
  await page.getByLabel(label, { exact: true }).fill(text);
  await page.keyboard.press("Enter");
}

async function drawTriangle(page) {
  await press(page, "New scenario");
  const stage = page.getByRole("application", { name: "Network drawing" });
  const spots = { A: { x: 200, y: 300 }, B: { x: 500, y: 300 }, C: { x: 350, y: 100 } };
  const click = async (names) => {
    for (const name of names) await stage.click({ position: spots[name] });
  };
  await click("ABC");
  await press(page, "Add link");
  await click("ABBCCA");
  await press(page, "Add traffic");
  await click("ABBCCA");
  await formsTab(page, "Traffic");
  for (const demand of [1, 2, 3]) await enter(page, `Traffic of demand ${demand}`, "8");
  await formsTab(page, "Nodes");
  await enter(page, "Name of node 1", "<script>");
}

function erlangB(erlangs, circuits) {
  let blocking = 1;
  for (let n = 1; n <= circuits; ++n) blocking = (erlangs * blocking) / (n + erlangs * blocking);
  return blocking;
}

const withoutTimes = (value) =>
  JSON.parse(JSON.stringify(value, (key, part) => (/seconds/.test(key) ? undefined : part)));
const numbersOf = ({ model, simulation, solutions }) => withoutTimes({ model, simulation, solutions });

async function shownResult(page) {
  const shown = page.getByRole("region", { name: "The open run" });
  const demands = shown.locator('[data-table="demand-table"]');
  await demands.waitFor();
  return { rows: await cells(demands), numbers: numbersOf(JSON.parse(await download(shown, "JSON"))) };
}

export function journeyTests() {
  workbenchPlanningTests();

  it("draws a triangle, compares and saves it, and finds both again after a restart", () =>
    withWorkbench({}, async (page, server, folder) => {
      await drawTriangle(page);
      // Each pair has a link of 10 units to itself.
      const exact = `${(100 * erlangB(8, 10)).toPrecision(3)}%`;
      await page.locator(".answer-figure").getByText(exact).waitFor();
      await showView(page, "Results");
      await page.getByLabel("Stop at").selectOption("a number of calls");
      await enter(page, "Calls", "100000");
      await enter(page, "Seed", "7");
      await press(page, "Run comparison");
      const before = await shownResult(page);
      await page.keyboard.press("Control+s");
      await enter(page, "File name", "triangle");
      await page.getByText("Saved triangle.toml.").waitFor();

      await server.restart();
      const later = await page.context().newPage();
      await page.close();
      await later.goto(server.url);
      await openScenario(later, "triangle.toml");
      await later.reload();
      await formsTab(later, "Nodes");
      assert.equal(await later.getByLabel("Name of node 1", { exact: true }).inputValue(), "<script>");
      await showView(later, "Results");
      await later.getByRole("button", { name: /^Open the run / }).click();
      assert.deepEqual(await shownResult(later), before);
      assert.equal(await later.locator("script").count(), 1);

      const { result } = run("compare", join(folder, "triangle.toml"), "--calls 100000 --seed 7");
      assert.deepEqual(before.numbers, numbersOf(result));
      assert.equal(before.rows.length, 3);
      result.simulation.demands.forEach(({ from, to, blocking }, d) => {
        assert.deepEqual(before.rows[d].slice(0, 2), [from, to]);
        assert.ok(before.rows[d].map(Number).includes(Number(blocking.toPrecision(4))), before.rows[d].join());
      });
      assert.ok(before.rows.flat().includes("<script>"));
    }));

  it("changes only the edited value of a file with comments", () => {
    const text = (capacity) =>
      `# One link.\n[network]\nlinks = [\n  { from = "a", to = "b", capacity = ${capacity} }, # leased\n]\n\n` +
      "[traffic] # busy hour\nuniform = 1.50\n";
    return withWorkbench({ "link.toml": text(2) }, async (page, server, folder) => {
      await openScenario(page, "link.toml");
      await formsTab(page, "Links");
      await page.getByLabel("Capacity of link 1").fill("30");
      await page.keyboard.press("Control+s");
      await page.getByText("Saved link.toml.").waitFor();
      assert.equal(readFileSync(join(folder, "link.toml"), "utf8"), text(30));
    });
  });
}
