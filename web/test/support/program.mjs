import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";

const root = fileURLToPath(new URL("../../..", import.meta.url));
export const program = resolve(process.env.LOSSNET_PROGRAM ?? join(root, "build/lossnet"));
const folder = mkdtempSync(join(tmpdir(), "lossnet-web-"));
let files = 0;

export const config = (name) => join(root, "configs", `${name}.toml`);
export const removeFiles = () => rmSync(folder, { recursive: true });

export function newFile(extension, content = "") {
  const path = join(folder, `file${++files}.${extension}`);
  writeFileSync(path, content);
  return path;
}

export const newFolder = () => mkdtempSync(join(folder, "folder"));

/** Status 3 says that a result has not converged, which some tests want. */
export function lossnet(...args) {
  const { status, stderr, error } = spawnSync(program, args, { cwd: folder, encoding: "utf8" });
  assert.ok(status === 0 || status === 3, `lossnet ${args.join(" ")}: ${error ?? stderr}`);
}

// A page from build.mjs, to be tested in place of the one in the program.
const ownPage = process.env.LOSSNET_PAGE && readFileSync(process.env.LOSSNET_PAGE, "utf8");
const ownReport = (json) =>
  newFile(
    "html",
    ownPage.replace("@@RESULTS@@", () => json.replaceAll("<", "\\u003c")),
  );

/** Runs a command with --report, and gives its JSON and its page. `options` are split at spaces. */
export function run(command, scenario, options = "") {
  const [output, report] = [newFile("json"), newFile("html")];
  const outputs = ["--format", "json", "--output", output, ...(ownPage ? [] : ["--report", report])];
  lossnet(command, scenario, ...options.split(" ").filter(Boolean), ...outputs);
  const json = readFileSync(output, "utf8");
  return { result: JSON.parse(json), report: ownPage ? ownReport(json) : report };
}

/** The page that `lossnet report` makes of saved results. */
export function reportOf(...results) {
  if (ownPage)
    return ownReport(JSON.stringify({ reports: results.map((result, i) => ({ name: `file${i}`, result })) }));
  const report = newFile("html");
  lossnet("report", ...results.map((result) => newFile("json", JSON.stringify(result))), "--output", report);
  return report;
}
