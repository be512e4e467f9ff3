// Opening, importing and saving: nothing of the user's may be lost on the way.
import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { it } from "node:test";
import { openScenario, showView, withWorkbench } from "../support/server.mjs";

const line = `# A line of three nodes.
format = 1

[network]
capacity = 10 # circuits
links = [
  { from = "a", to = "b" }, # the old cable
  { from = "b", to = "c" },
]

[traffic]
uniform = 2
`;
const withLoad = (erlangs) => line.replace("uniform = 2", `uniform = ${erlangs}`);

const press = (within, name) => within.getByRole("button", { name, exact: true }).click();
const dialog = (page, name) => page.getByRole("dialog", { name, exact: true });
const read = (folder, path) => readFileSync(join(folder, path), "utf8");
const unsaved = (page) => page.getByText("Unsaved", { exact: true });
const saved = (page) => unsaved(page).waitFor({ state: "hidden" });

async function textArea(page) {
  await showView(page, "Text");
  return page.getByLabel("Scenario text");
}
const textOf = async (page) => (await textArea(page)).inputValue();

async function type(page, text) {
  const area = await textArea(page);
  await area.fill(text);
  await area.blur();
  await unsaved(page).waitFor();
}

async function drop(page, name, text) {
  const dataTransfer = await page.evaluateHandle(
    ([name, text]) => {
      const transfer = new DataTransfer();
      transfer.items.add(new File([text], name));
      return transfer;
    },
    [name, text],
  );
  await page.dispatchEvent("body", "drop", { dataTransfer });
}

async function reconnect(page, link) {
  await press(page, "Paste the new link");
  await page.getByLabel("New link", { exact: true }).fill(link);
  await page.keyboard.press("Enter");
}

export function fileTests() {
  it("never lets one tab overwrite another's save unasked", () =>
    withWorkbench({ "line.toml": line }, async (page, server, folder) => {
      await openScenario(page, "line.toml");
      const other = await page.context().newPage();
      await other.goto(page.url());
      await type(other, withLoad(3));
      await other.keyboard.press("Control+s");
      await saved(other);
      await other.close();

      const conflict = dialog(page, "The file was changed elsewhere");
      const saveAnd = async (erlangs, answer) => {
        await type(page, withLoad(erlangs));
        await press(page, "Save");
        await press(conflict, answer);
      };
      await saveAnd(4, "Cancel");
      assert.equal(read(folder, "line.toml"), withLoad(3));
      await saveAnd(4, "Load theirs");
      await saved(page);
      assert.equal(await textOf(page), withLoad(3));

      writeFileSync(join(folder, "line.toml"), withLoad(5));
      await saveAnd(6, "Overwrite");
      await saved(page);
      assert.equal(read(folder, "line.toml"), withLoad(6));

      writeFileSync(join(folder, "line.toml"), withLoad(7));
      await saveAnd(8, "Save under another name");
      await page.getByLabel("File name").fill("mine");
      await page.keyboard.press("Enter");
      await saved(page);
      assert.deepEqual([read(folder, "line.toml"), read(folder, "mine.toml")], [withLoad(7), withLoad(8)]);
    }));

  it("shows an error at its line, and lists comments before it drops them", () =>
    withWorkbench({ "line.toml": line }, async (page, server, folder) => {
      await openScenario(page, "line.toml");
      await type(page, line.replace('"c" }', '"c", capacity = -1 }'));
      await page.getByRole("button", { name: "Line 8" }).waitFor();
      await type(page, withLoad("two"));
      await page.getByRole("button", { name: "Line 12" }).waitFor();

      const bare = line.replace(" # the old cable", "");
      await type(page, bare);
      await press(page, "Save");
      const question = dialog(page, "Comments would be lost");
      await question.waitFor();
      assert.match((await question.getByRole("listitem").allTextContents()).join("|"), /^#? ?the old cable$/);
      assert.equal(read(folder, "line.toml"), line);
      await press(question, "Save without them");
      await saved(page);
      assert.equal(read(folder, "line.toml"), bare);
    }));

  it("keeps unsaved work over New, a reload and a restart of the server", () =>
    withWorkbench({ "line.toml": line }, async (page, server, folder) => {
      await openScenario(page, "line.toml");
      await type(page, withLoad(3));
      await press(page, "New");
      await press(dialog(page, "Save your changes?"), "Cancel");
      await page.reload();
      assert.equal(await textOf(page), withLoad(3));

      await server.restart();
      await type(page, withLoad(4));
      await page.getByText("The server was restarted").waitFor();
      await reconnect(page, server.url);
      await page.getByText("Connected again.").waitFor();
      await showView(page, "Network");
      await page.locator('.answer[aria-busy="false"] .answer-figure').waitFor();
      await press(page, "Save");
      await saved(page);
      assert.equal(read(folder, "line.toml"), withLoad(4));

      const before = server.port;
      while (server.port === before) await server.restart(0);
      await type(page, withLoad(5));
      const [moved] = await Promise.all([page.context().waitForEvent("page"), reconnect(page, server.url)]);
      await unsaved(moved).waitFor();
      await press(moved, "Save");
      await saved(moved);
      assert.equal(read(folder, "line.toml"), withLoad(5));
    }));

  it("imports a dropped file, and asks for what it lacks", () =>
    withWorkbench({}, async (page) => {
      await page.getByText("None yet").waitFor();
      await drop(page, "pair.csv", "from,to,km\nOslo,Bergen,305\n");
      const options = dialog(page, "Import pair.csv");
      await options
        .getByRole("status")
        .getByText(/capacity/i)
        .waitFor();
      await options.getByLabel("Erlangs per pair").fill("9");
      await options.getByLabel("Capacity").fill("17");
      await options.getByLabel("Columns").fill("length=km");
      await options.getByLabel("Direction").selectOption("Duplex: a link for each direction");
      await options.getByText(/can be imported/).waitFor();
      await press(options, "Import");
      const text = await textOf(page);
      for (const part of [/"Oslo"/, /capacity = 17\b/, /(uniform|erlangs) = 9\b/]) assert.match(text, part);
      for (const part of [/duplex = true/, /length = 305\b/]) assert.match(text, part);

      await drop(page, "line.toml", line);
      await press(dialog(page, "Save your changes?"), "Discard changes");
      await page.getByRole("heading", { name: "line", exact: true }).waitFor();
      assert.equal(await textOf(page), line);
    }));

  it("copies a linked file into the scenario, in one step of undo", () => {
    const linked = '# Reads a table.\n[network]\nfile = "pair.csv"\n\n[traffic]\nuniform = 2\n';
    return withWorkbench({ "linked.toml": linked, "pair.csv": "from,to,capacity\nOslo,Bergen,5\n" }, async (page) => {
      await openScenario(page, "linked.toml");
      await press(page, "Copy the linked files into the scenario");
      await press(dialog(page, "Notes on the linked files"), "Close");
      assert.match(await textOf(page), /^# Reads a table\.\n[^]*"Oslo"/);
      await page.keyboard.press("Control+z");
      assert.equal(await textOf(page), linked);
    });
  });
}
