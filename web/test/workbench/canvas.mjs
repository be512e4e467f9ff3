// The network editor, by pointer and by keyboard.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { it } from "node:test";
import { color, extent, interpolateViridis, scaleLinear } from "d3";
import { parse } from "smol-toml";
import { lossnet, newFile } from "../support/program.mjs";
import { openScenario, showView, withWorkbench } from "../support/server.mjs";

const grouped = `[network]
nodes = [
  { name = "a", group = "west/city", x = 0.01, y = 0.02 },
  { name = "b", group = "west/city", x = 0.02, y = 0.02 },
  { name = "c", group = "west", x = 0.02, y = 0.01 },
  { name = "<script>", x = 0.04, y = 0.01 },
]
links = [
  { from = "a", to = "b", capacity = 30 },
  { from = "b", to = "c", capacity = 12 },
  { from = "c", to = "<script>", capacity = 6 },
  { from = "c", to = "<script>", capacity = 40 },
]
[traffic]
uniform = 3
`;

// What Cytoscape has drawn, with places in the window.
const drawn = (page) =>
  page.locator(".canvas-drawing").evaluate((container) => {
    const corner = container.getBoundingClientRect();
    const { cy } = container._cyreg;
    const nodes = cy.nodes(":childless").map((node) => {
      const { x, y } = node.renderedPosition();
      return [node.style("label"), { x: corner.x + x, y: corner.y + y }];
    });
    const links = cy.edges(".link").map((link) => ({
      ends: `${link.source().style("label")} ${link.target().style("label")}`,
      capacity: link.style("label"),
      colour: link.style("line-color"),
    }));
    return { nodes: Object.fromEntries(nodes), links };
  });

async function scenarioOf(page) {
  await showView(page, "Text");
  const text = await page.getByLabel("Scenario text").inputValue();
  await showView(page, "Network");
  return parse(text);
}

const endsOf = (rows) => rows.map(({ from, to }) => from + to);
const tool = (page, name) => page.locator(".canvas-tools").getByRole("button", { name, exact: true }).click();
const stage = (page) => page.getByRole("application", { name: "Network drawing" });

async function keys(page, list) {
  await stage(page).focus();
  for (const key of list.split(" ")) await page.keyboard.press(key);
}

async function drawsTriangle(page) {
  await openScenario(page, "empty.toml");
  const box = await stage(page).boundingBox();
  const spots = { A: [200, 250], B: [400, 250], C: [300, 100] };
  const click = async (names) => {
    for (const name of names) await page.mouse.click(box.x + spots[name][0], box.y + spots[name][1]);
  };
  await click("ABC");
  await tool(page, "Add link");
  await click("ABCA");
  await tool(page, "Add traffic");
  await click("BC");
  const first = await scenarioOf(page);
  assert.deepEqual(endsOf(first.network.links), ["AB", "CA"]);
  assert.deepEqual(endsOf(first.traffic.demands), ["BC"]);
  const [a, b, c] = first.network.nodes;
  assert.deepEqual([b.x - a.x, b.y - a.y, c.x - a.x, c.y - a.y], [200, 0, 100, 150]);

  // From B: link it to C, add a node beside C, group the two, and delete A.
  await keys(page, "l Enter ArrowUp Enter n Enter Shift+ArrowUp s Space PageUp g");
  await keys(page, "Escape PageDown Delete");
  assert.match(await page.locator(".shell-status").innerText(), /Deleted node A/);
  const { nodes, links } = (await scenarioOf(page)).network;
  assert.deepEqual(endsOf(links), ["BC"]);
  assert.deepEqual(
    nodes.map(({ name, group = "" }) => name + group),
    ["B", "Cgroup1", "Dgroup1"],
  );
  assert.deepEqual([nodes[2].x - c.x, nodes[2].y - c.y], [110, 12]);
}

async function foldsAndColours(page, server, folder) {
  await openScenario(page, "grouped.toml");
  const output = newFile("json");
  lossnet("solve", join(folder, "grouped.toml"), "--method", "auto", "--format", "json", "--output", output);
  const loads = JSON.parse(readFileSync(output, "utf8")).solutions[0].links;
  // The scale is fitted to the data, and ends at round numbers.
  const share = scaleLinear(extent(loads, ({ utilisation }) => utilisation), [0, 1]).nice(4);
  const shade = ({ utilisation }) =>
    color(interpolateViridis(0.93 * (1 - share(utilisation))))
      .formatRgb()
      .replaceAll(" ", "");
  await page.locator(".canvas-legend", { hasText: /exact|approximation/ }).waitFor();
  const { nodes, links } = await drawn(page);
  const colours = (shown) => Object.fromEntries(shown.map(({ capacity, colour }) => [capacity, colour]));
  const expected = { 30: shade(loads[0]), 12: shade(loads[1]), 6: shade(loads[2]), 40: shade(loads[3]) };
  assert.deepEqual(colours(links), expected);
  assert.ok(nodes.b.y < nodes.c.y, "y grows upwards");

  await page.mouse.click(nodes.a.x, nodes.a.y);
  const ends = async () => (await drawn(page)).links.map((link) => link.ends).sort();
  await page.keyboard.press("f"); // The click has given the drawing the focus.
  assert.deepEqual(await ends(), ["c <script>", "c <script>", "city (2) c"]);
  await keys(page, "u f");
  assert.deepEqual(await ends(), ["west (3) <script>", "west (3) <script>"]);
  await keys(page, "f");
  assert.deepEqual(await scenarioOf(page), parse(grouped));

  // Dragging the folded group by one grid step moves its nodes by that, in the file's unit.
  const now = (await drawn(page)).nodes;
  const from = now["city (2)"];
  await page.mouse.move(from.x, from.y);
  await page.mouse.down();
  await page.mouse.move(from.x + (now["<script>"].x - now.c.x) / 2, from.y, { steps: 3 });
  await page.mouse.up();
  const moved = (await scenarioOf(page)).network.nodes;
  [0.02, 0.03, 0.02, 0.04].forEach((x, i) => assert.ok(Math.abs(moved[i].x - x) < 2e-4, `${moved[i].x} is not ${x}`));
  await page.getByRole("button", { name: /^Undo/ }).click();
  assert.deepEqual(await scenarioOf(page), parse(grouped));

  // With no new answer, the links that outlive a parallel one keep their own colours.
  await page.route(/api\/(solve|simulate)/, () => {});
  await page.mouse.click(now["<script>"].x, now["<script>"].y);
  await keys(page, ". Delete");
  assert.deepEqual(colours((await drawn(page)).links), { 12: expected[12], 40: expected[40] });
}

export function canvasTests() {
  it("draws a network by pointer and by keyboard", () => withWorkbench({ "empty.toml": "[network]\n" }, drawsTriangle));
  it("folds groups, and colours links as the solver says", () =>
    withWorkbench({ "grouped.toml": grouped }, foldsAndColours));
}
