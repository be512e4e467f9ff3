import assert from "node:assert/strict";
import { existsSync, readFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";

let browser;
let context;

function findChromium() {
  const names = ["chromium", "chromium-browser", "google-chrome"];
  const candidates = process.env.PATH.split(delimiter).flatMap((folder) => names.map((name) => join(folder, name)));
  const path = process.env.LOSSNET_CHROMIUM ?? candidates.find((candidate) => existsSync(candidate));
  assert.ok(path, "Chromium is not on PATH: install it, or set LOSSNET_CHROMIUM");
  return path;
}

export async function launchBrowser() {
  browser = await chromium.launch({ executablePath: findChromium(), args: ["--disable-gpu", "--disable-quic"] });
  context = await browser.newContext({ viewport: { width: 1130, height: 900 } });
}

/** A window of its own, whose tabs share nothing with other tests. */
export const newWindow = (viewport) => browser.newContext({ viewport });

export const closeBrowser = () => browser?.close();

/** Opens a file, and fails if it logs anything, throws or makes a request while `use` runs. */
export async function visit(file, use) {
  const page = await context.newPage();
  const url = pathToFileURL(file).href;
  const faults = [];
  page.on("console", (message) => faults.push(`console: ${message.text()}`));
  page.on("pageerror", (error) => faults.push(`error: ${error.stack}`));
  page.on("request", (request) => request.url() === url || faults.push(`request: ${request.url()}`));
  try {
    await page.goto(url);
    assert.deepEqual(faults, []);
    await use(page);
    assert.deepEqual(faults, []);
  } finally {
    await page.close();
  }
}

export const figure = (page, name) => page.locator(`[data-figure="${name}"]`);
export const choose = (within, label, option) =>
  within.getByLabel(label, { exact: true }).selectOption({ label: option });

/** The text of the file that a figure's or table's button gives. */
export async function download(within, kind) {
  const [file] = await Promise.all([
    within.page().waitForEvent("download"),
    within.locator(`button:text-is("${kind}")`).dispatchEvent("click"),
  ]);
  return readFileSync(await file.path(), "utf8");
}

/** The cells of a table's current page. */
export const cells = (table) =>
  table.locator("tbody tr").evaluateAll((rows) => rows.map((row) => [...row.cells].map((cell) => cell.textContent)));
