import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { newWindow } from "./browser.mjs";
import { newFolder, program } from "./program.mjs";

/** Starts `lossnet serve`. `stop` asks it to end and fails unless it ends cleanly; `kill` gives it no chance. */
export async function startServer(folder, port = 0) {
  const child = spawn(program, ["serve", folder, "--port", String(port)], { stdio: ["ignore", "pipe", "pipe"] });
  const closed = once(child, "close");
  let [output, errors] = ["", ""];
  child.stderr.on("data", (data) => (errors += data));
  const url = await new Promise((resolve, reject) => {
    child.stdout.on("data", (data) => {
      const link = /(http:\/\/\S+token=\w+)\s/.exec((output += data));
      if (link) resolve(link[1]);
    });
    closed.then(() => reject(new Error(`lossnet serve ended: ${errors}`)), reject);
  });
  const end = async (signal) => {
    child.kill(signal);
    const [status, cause] = await closed;
    assert.ok(status === 0 || cause === "SIGKILL", `lossnet serve ended with ${status ?? cause}: ${errors}`);
  };
  return { url, port: Number(new URL(url).port), stop: () => end("SIGTERM"), kill: () => end("SIGKILL") };
}

/**
 * Serves a new folder with `files` (path: text), and opens the start screen in a laptop's window. Fails if one of its
 * tabs logs anything, throws, or asks another host. `server.restart(port)` changes `server.url`.
 * LOSSNET_TIMEOUT sets how many milliseconds a step may take, in place of 30,000.
 */
export async function withWorkbench(files, use) {
  const folder = newFolder();
  for (const [path, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), text);
  }
  const server = await startServer(folder);
  const origins = new Set([new URL(server.url).origin]);
  server.restart = async (port = server.port) => {
    await server.stop();
    Object.assign(server, await startServer(folder, port));
    origins.add(new URL(server.url).origin);
  };
  const window = await newWindow({ width: 1366, height: 768 });
  if (process.env.LOSSNET_TIMEOUT) window.setDefaultTimeout(Number(process.env.LOSSNET_TIMEOUT));
  const faults = [];
  window.on("console", (message) => {
    // The browser itself logs every refusal and every request to a server that stops or has stopped.
    if (!/^Failed to load resource: .*(status of (4|503)|net::ERR_)/.test(message.text()))
      faults.push(`console: ${message.text()}`);
  });
  window.on("weberror", (fault) => faults.push(`error: ${fault.error().stack}`));
  window.on("request", (request) => origins.has(new URL(request.url()).origin) || faults.push(request.url()));
  try {
    // A page from build.mjs, to be tested in place of the one in the program.
    const ownPages = process.env.LOSSNET_PAGE_DIR;
    if (ownPages)
      await window.route(
        (url) => url.pathname === "/",
        (route) => route.fulfill({ path: join(ownPages, "workbench.html") }),
      );
    const page = await window.newPage();
    await page.goto(server.url);
    await use(page, server, folder);
    assert.deepEqual(faults, []);
  } finally {
    await window.close();
    await server.stop();
  }
}

/** Opens a scenario or an example from the start screen. */
export async function openScenario(page, name) {
  await page.getByRole("button", { name: `Open ${name}`, exact: true }).click();
  await page.getByRole("tab", { name: "Network", exact: true }).waitFor();
}

/** Shows the view Network, Text or Results. */
export const showView = (page, name) => page.getByRole("tab", { name, exact: true }).click();
