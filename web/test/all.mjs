// The suites run in one process, so that they share one browser.
import { after, before, describe } from "node:test";
import { coverageTests } from "./coverage.mjs";
import { pageTests } from "./page.mjs";
import { planningTests } from "./planning.mjs";
import { runTests } from "./run.mjs";
import { closeBrowser, launchBrowser } from "./support/browser.mjs";
import { removeFiles } from "./support/program.mjs";
import { sweepTests } from "./sweep.mjs";

describe("reports", () => {
  before(launchBrowser);
  after(async () => {
    await closeBrowser();
    removeFiles();
  });
  runTests();
  sweepTests();
  coverageTests();
  planningTests();
  pageTests();
});
