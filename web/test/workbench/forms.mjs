// The side panel, by keyboard alone.
import assert from "node:assert/strict";
import { it } from "node:test";
import { openScenario, withWorkbench } from "../support/server.mjs";

/** Presses a key until the control with this label has the focus. */
async function reach(page, label, key = "Tab") {
  for (let presses = 0; presses < 80; ++presses) {
    if ((await page.evaluate(() => document.activeElement.ariaLabel))?.startsWith(label)) return;
    await page.keyboard.press(key);
  }
  assert.fail(`${key} does not lead to "${label}"`);
}

async function turnTo(page, tab) {
  await page.locator('.forms [role="tab"][aria-selected="true"]').focus();
  await reach(page, tab, "ArrowRight");
}

/** Types into a field, and on into those that follow it. */
async function type(page, label, ...texts) {
  await reach(page, label);
  await page.keyboard.press("Control+a");
  for (const [i, text] of texts.entries()) {
    if (i > 0) await page.keyboard.press("Tab");
    await page.keyboard.type(text);
  }
}

export function formsTests() {
  it("builds a network by keyboard, with errors at their fields and undo", () =>
    withWorkbench({ "empty.toml": "format = 1\n" }, async (page) => {
      await openScenario(page, "empty.toml");
      const forms = page.locator(".forms");
      await turnTo(page, "Nodes");
      await type(page, "New node", "a\n<script>\n");
      await turnTo(page, "Links");
      await type(page, "New link: From", "a", "<script>\n");
      await type(page, "Capacity of link 1", "2");
      await turnTo(page, "Traffic");
      await type(page, "New demand: From", "a", "<script>\n");
      await type(page, "Traffic of demand 1", "1");
      // Erlang's formula for 1 Erlang on 2 units: (1/2) / (1 + 1 + 1/2).
      await forms.getByText("20%", { exact: true }).waitFor();

      await page.keyboard.type(",5");
      await forms.getByText(/“1,5” is not a number.* It is still 1\./).waitFor();
      await page.keyboard.press("Tab");
      assert.equal(await forms.getByLabel("Traffic of demand 1").inputValue(), "1,5");

      await turnTo(page, "Links");
      await type(page, "Capacity of link 1", "-35");
      const capacity = forms.getByLabel("Capacity of link 1");
      await forms
        .getByRole("listitem")
        .getByText(/^Must be between 0 and \d+, but is -35/)
        .waitFor();
      assert.equal(await capacity.and(page.locator(":focus")).getAttribute("aria-invalid"), "true");
      await forms.getByRole("tab", { name: "Links (has a problem)" }).waitFor();

      await page.keyboard.press("Control+z");
      assert.equal(await capacity.inputValue(), "2");
      // The link carries 0.8 Erlangs on its 2 units.
      await forms.getByText("40%", { exact: true }).waitFor();
      assert.equal(await capacity.getAttribute("aria-invalid"), null);

      await reach(page, "Remove link 1");
      await page.keyboard.press("Enter");
      await forms.getByText("There are no links yet").waitFor();
      assert.equal(await forms.locator(":focus").count(), 1);
    }));
}
