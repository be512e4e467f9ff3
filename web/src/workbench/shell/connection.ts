// Says when the server is gone or has a new token, and takes the new link.
import { button, downloadButton } from "../../ui/controls";
import { html } from "../../ui/dom";
import { request, watchConnection } from "../api";
import { ask, field, paragraph } from "./dialog";
import { draftFragment } from "./draft";
import type { OpenFile } from "./open-file";

const longestLink = 1_000_000;

async function follow(text: string, file: OpenFile): Promise<void> {
  const link = new URL(/http:\/\/\S+/.exec(text)?.[0] ?? "about:blank");
  const token = link.searchParams.get("token");
  if (!token || !["127.0.0.1", "localhost", "[::1]"].includes(link.hostname))
    throw new Error("That is not the server's link, which looks like http://127.0.0.1:PORT/?token=…");
  const before = location.href;
  const here = new URL(before);
  here.searchParams.set("token", token);
  history.replaceState(null, "", here);
  try {
    // Tried here whatever the link's port, since this page may come through a tunnel.
    await request("files");
    file.store.announce("Connected again.");
  } catch (error) {
    history.replaceState(null, "", before);
    if (link.port === here.port) throw error;
    if (file.isOpen) link.hash = draftFragment(file);
    if (link.href.length > longestLink)
      throw new Error(`This scenario is too large to carry over. Start the server with --port ${here.port}.`);
    // This tab stays as it is, in case the link leads nowhere.
    open(link, "_blank", "noopener");
    file.store.announce("The server has another port, so your work continues in a new tab.");
  }
}

export function connectionBanner(file: OpenFile): HTMLElement {
  const askForLink = () => {
    const input = html("input", { required: "", size: 52, spellcheck: "false", autocomplete: "off" });
    const body = [paragraph("lossnet serve prints a new link each time it starts."), field("New link", input)];
    void ask("Connect again", body, { answers: ["Connect"], act: () => follow(input.value, file) });
  };
  const cause = html("span");
  const copy = downloadButton("Download a copy", "scenario.toml", "application/toml", () => file.store.text());
  const banner = html("div", { class: "shell-banner", role: "alert", hidden: "" }, cause);
  banner.append(button("Paste the new link", askForLink), copy);
  let probe: number | undefined;
  watchConnection((connection) => {
    banner.hidden = connection === "working";
    copy.hidden = !file.isOpen;
    const why =
      connection === "refused" ? "The server was restarted, and has a new link." : "The server cannot be reached.";
    cause.textContent = `${why} Your work is still in this tab.`;
    clearInterval(probe);
    // The outcome of a probe arrives through this listener.
    if (connection === "unreachable") probe = setInterval(() => void request("files").catch(() => undefined), 3000);
  });
  return banner;
}
