// The best answer, link failures, designs and downloads.
import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { it } from "node:test";
import { parse } from "smol-toml";
import { download, visit } from "../support/browser.mjs";
import { newFile } from "../support/program.mjs";
import { openScenario, showView, withWorkbench } from "../support/server.mjs";

// The two links are one group of 130 circuits, for which the usual approximation is unreliable.
const overflow = `network.links = [{ from = "A", to = "B", capacity = 100 }, { from = "A", to = "B", capacity = 30 }]
traffic.demands = [{ from = "A", to = "B", erlangs = 108 }]
routing.policy = "sequential"
`;
/** Erlang's formula for them, by its recursion. */
function overflowBlocking(scale) {
  let blocking = 1;
  for (let n = 1; n <= 130; ++n) blocking = (108 * scale * blocking) / (n + 108 * scale * blocking);
  return blocking;
}
// A call takes the direct link, with E(1, 2) = 1/5. When that is down it goes through C, with E(1, 1) = 1/2.
const triangle = `[network]
duplex = true
nodes = [{ name = "A", x = 0, y = 0 }, { name = "B", x = 2, y = 0 }, { name = "C", x = 1, y = 1 }]
links = [
  { from = "A", to = "C", capacity = 1 },
  { from = "A", to = "B", capacity = 2 },
  { from = "C", to = "B", capacity = 1 },
]
[traffic]
demands = [{ from = "A", to = "B", erlangs = 1 }]
`;
const link = `[network]
links = [{ from = "A", to = "B", capacity = 6 }] # leased
[traffic]
demands = [{ from = "A", to = "B", erlangs = 10 }]
`;

const press = (page, name) => page.getByRole("button", { name, exact: true }).click();
const answer = (page) => page.locator('.answer[aria-busy="false"]');
const figureIs = (page, text) => answer(page).locator(".answer-figure").getByText(text, { exact: true }).waitFor();

async function simulatedNear(page, source, truth) {
  const basis = answer(page).locator(".answer-basis", { hasText: `By ${source}` });
  const [, low, high] = /interval ([\d.]+)% to ([\d.]+)%/.exec(await basis.textContent()).map(Number);
  // Three half-widths of a 95% interval are over five sigma; three digits are shown.
  assert.ok(Math.abs((low + high) / 2 - 100 * truth) <= 1.5 * (high - low) + truth, `${low} to ${high}`);
}

async function textOf(page) {
  await showView(page, "Text");
  return page.getByLabel("Scenario text").inputValue();
}

async function followsWithSimulation(page, server, folder) {
  await openScenario(page, "two.toml");
  await figureIs(page, `${(100 * overflowBlocking(1)).toPrecision(3)}%`);
  await page.getByLabel("Solve by", { exact: true }).selectOption("the usual approximation");
  await answer(page).getByText(/^The approximation .* gives/).waitFor();
  await simulatedNear(page, "a short simulation", overflowBlocking(1));
  assert.deepEqual(readdirSync(folder), ["two.toml"]);

  // While no answer comes, the old one is marked as such.
  await page.route(/api\/(solve|simulate)/, () => {});
  await page.getByLabel("Load factor").fill("3");
  await page.locator('.answer[aria-busy="true"]').getByText("Out of date").waitFor();
  assert.ok(await page.getByRole("button", { name: "Download the drawing" }).isDisabled());
  await page.unrouteAll();
  await page.getByLabel("Load factor").fill("1.02");
  await simulatedNear(page, "a short simulation", overflowBlocking(1.02));

  await showView(page, "Results");
  await page.getByLabel("Precision", { exact: true }).fill("2");
  await press(page, "Run comparison");
  await showView(page, "Network");
  await simulatedNear(page, "the run two-compare-1", overflowBlocking(1.02));
  await page.getByLabel("Load factor").fill("1");
  await simulatedNear(page, "a short simulation", overflowBlocking(1));
  await page.getByLabel("Load factor").fill("1.02");
  await simulatedNear(page, "the run two-compare-1", overflowBlocking(1.02));
}

async function failsLinks(page) {
  await openScenario(page, "triangle.toml");
  await figureIs(page, "20%");
  const drawing = page.locator(".canvas-drawing");
  await press(page, "Fail link");
  await drawing.click({ position: await drawing.evaluate(({ _cyreg: { cy } }) => cy.edges()[1].renderedMidpoint()) });
  await figureIs(page, "50%");
  const picture = await download(page.locator(".canvas-downloads"), "Drawing");
  assert.equal(picture.match(/class="link"/g).length, 3);
  assert.match(picture, /× down.*Network blocking 50%/s);
  assert.equal(await textOf(page), triangle);

  await showView(page, "Results");
  await page.getByLabel("Precision", { exact: true }).fill("5");
  await press(page, "Run comparison");
  const shown = page.getByRole("region", { name: "The open run" });
  await shown.locator("article").waitFor();
  const { low, high } = JSON.parse(await download(shown, "JSON")).simulation.network;
  assert.ok(Math.abs((low + high) / 2 - 0.5) <= 1.5 * (high - low), `${low} to ${high}`);

  // The failure stays with its link when an earlier one is removed, and Enter restores it.
  await showView(page, "Network");
  const keys = async (list) => {
    await page.getByRole("application", { name: "Network drawing" }).focus();
    for (const key of list.split(" ")) await page.keyboard.press(key);
  };
  await keys("s PageDown . Delete");
  await figureIs(page, "100%");
  await page.getByText("Down: A – B").waitFor();
  await keys("x PageDown ArrowRight Enter");
  await figureIs(page, "20%");
}

async function designs(page) {
  await openScenario(page, "link.toml");
  await showView(page, "Design");
  await page.getByLabel("Module", { exact: true }).fill("0");
  await press(page, "Find capacities");
  await page.getByText("Module must be a whole number").waitFor();
  // E(10, 17) = 0.0129 and E(10, 18) = 0.00714, and 18 is a multiple of the module.
  await page.getByLabel("Module", { exact: true }).fill("6");
  await page.getByLabel("Keep present capacity").check();
  await press(page, "Find capacities");
  await press(page, "Apply the design");
  const report = await download(page.getByRole("region", { name: "The design" }), "Download report");
  await visit(newFile("html", report), (opened) => opened.locator('[data-table="links"]').waitFor());
  assert.equal(await textOf(page), link.replace("capacity = 6", "capacity = 18"));
  await showView(page, "Network");
  await figureIs(page, "0.714%");
  await press(page, "Undo");
  assert.equal(parse(await textOf(page)).network.links[0].capacity, 6);

  await showView(page, "Network");
  await page.getByLabel("Load factor").fill("2");
  await showView(page, "Design");
  await page.getByText("Out of date: the scenario or its load has changed").waitFor();
  assert.ok(await page.getByRole("button", { name: "Apply the design" }).isDisabled());
}

async function cancelsDesign(page) {
  await openScenario(page, "mesh16");
  await showView(page, "Design");
  await page.getByLabel("Design by").selectOption("simulation");
  await page.getByLabel("Survive the failure").check();
  let sent;
  const refuse = (route) => {
    sent = route.request().postDataJSON();
    return route.fulfill({ status: 400, json: { error: "Not this time.", code: "input" } });
  };
  await page.route(/api\/designs/, refuse, { times: 1 });
  await press(page, "Find capacities");
  await page.getByText("Not this time.").waitFor();
  assert.deepEqual([sent.target, sent.failure_target, sent.by], [0.01, 0.05, "simulation"]);
  await page.getByLabel("Survive the failure").uncheck();
  await press(page, "Find capacities");
  await press(page, "Cancel the design");
  await page.getByRole("region", { name: "The design" }).getByText("The design was cancelled.").waitFor();
}

export function workbenchPlanningTests() {
  it("replaces a doubtful approximation by a short simulation, and that by a run of the same load", () =>
    withWorkbench({ "two.toml": overflow }, followsWithSimulation));
  it("fails a link by pointer and by keyboard, in the answer and in runs but not in the file", () =>
    withWorkbench({ "triangle.toml": triangle }, failsLinks));
  it("dimensions a link, applies the design as one edit, and downloads its report", () =>
    withWorkbench({ "link.toml": link }, designs));
  it("shows why a design is refused, and cancels one", () => withWorkbench({}, cancelsDesign));
}
