// The open scenario's tie to its file: opening another, and saving without harm to either side.
import { html } from "../../ui/dom";
import { Refusal, request } from "../api";
import type { DocumentStore } from "../document/store";
import { ask, attempt, field, list, paragraph } from "./dialog";

/** Where a scenario came from. Only a file in the server's folder has a `path` and a `revision`. */
export interface Source {
  text: string;
  name: string;
  path?: string;
  revision?: string;
  /** Opening it again gives the same, so that nothing is lost with it until it is edited. */
  repeatable: boolean;
}

interface Stored {
  path: string;
  text: string;
  revision: string;
}

const fetchFile = (path: string) => request<Stored>("scenario", { query: { path } });
const sourceOf = (stored: Stored): Source => ({ ...stored, name: stored.path, repeatable: true });
const codeOf = (error: unknown) => (error instanceof Refusal ? error.detail.code : undefined);

/** A field that is being typed in hands over its value when it loses the focus. */
export function finishTyping(): void {
  const focused = document.activeElement;
  if (!(focused instanceof HTMLInputElement || focused instanceof HTMLTextAreaElement)) return;
  focused.blur();
  focused.focus();
}

export class OpenFile {
  source: Source = { text: "", name: "", repeatable: true };
  isOpen = false;
  private onFirstOpened?: () => void;
  private readonly listeners: (() => void)[] = [];
  private saving: Promise<void> = Promise.resolve();

  constructor(readonly store: DocumentStore) {}

  whenFirstOpened(listener: () => void): void {
    this.onFirstOpened = listener;
  }

  /** Calls `listener` now, and whenever the text or the source may have changed. */
  watch(listener: () => void): void {
    this.listeners.push(listener);
    this.store.watch(["scenario", "dirty"], listener);
  }

  get hasUnsavedWork(): boolean {
    if (this.source.path !== undefined) return this.store.state.dirty;
    return this.isOpen && (!this.source.repeatable || this.store.undoLabel !== undefined);
  }

  /** Replaces the open scenario, without asking. */
  show(source: Source): void {
    this.setSource(source, () => this.store.open(source.text, source.path, source.name));
    this.store.announce(`Opened ${source.name}.`);
    if (this.isOpen) return;
    this.isOpen = true;
    this.onFirstOpened?.();
  }

  async load(path: string): Promise<void> {
    this.show(sourceOf(await fetchFile(path)));
  }

  /** Whether the open scenario may be replaced. It asks about unsaved work. */
  async mayLeave(): Promise<boolean> {
    finishTyping();
    if (!this.hasUnsavedWork) return true;
    const answer = await ask("Save your changes?", [paragraph(`${this.source.name} has changes that are not saved.`)], {
      answers: ["Save", "Discard changes"],
    });
    if (answer === "Save") await this.save();
    return answer === "Discard changes" || (answer === "Save" && !this.hasUnsavedWork);
  }

  save(): Promise<void> {
    return this.inTurn(() => {
      const { path, revision } = this.source;
      return path === undefined ? this.writeNew() : this.write(path, revision);
    });
  }

  saveAs(): Promise<void> {
    return this.inTurn(() => this.writeNew());
  }

  /** A save needs the revision that the one before it gave. */
  private inTurn(write: () => Promise<void>): Promise<void> {
    finishTyping();
    return (this.saving = this.saving.then(() => attempt("The scenario is not saved", write)));
  }

  private setSource(source: Source, tellStore: () => void): void {
    this.source = source;
    tellStore();
    const url = new URL(location.href);
    if (source.path === undefined) url.searchParams.delete("file");
    else url.searchParams.set("file", source.path);
    history.replaceState(null, "", url);
    for (const listener of this.listeners) listener();
  }

  private async writeNew(): Promise<void> {
    const input = html("input", { required: "", size: 36, spellcheck: "false" });
    input.value = `${this.source.name.replace(/\.[^./]*$/, "")}.toml`;
    const asked = ask("Save as", [field("File name", input, "In the folder that the server was started on.")], {
      answers: ["Save"],
    });
    input.setSelectionRange(0, input.value.length - ".toml".length);
    if (!(await asked)) return;
    const path = input.value.trim().replace(/(\.toml)?$/, ".toml");
    // Saving over the open file has its own check of comments.
    if (path === this.source.path) return this.write(path, this.source.revision);
    const lost = this.store.lostComments();
    if (lost.length === 0 || (await mayDropComments(this.source.name, lost))) await this.write(path);
  }

  private async write(path: string, revision?: string, dropComments = false): Promise<void> {
    const text = this.store.text();
    const opened = this.store.state.opened;
    try {
      const body = { path, text, revision, drop_comments: dropComments };
      const stored = { ...(await request<Omit<Stored, "text">>("scenario", { method: "PUT", body })), text };
      if (opened === this.store.state.opened)
        this.setSource(sourceOf(stored), () => this.store.saved(stored.path, text));
      this.store.announce(`Saved ${stored.path}.`);
    } catch (error) {
      const code = codeOf(error);
      if (code === "exists" || code === "changed") return this.settleConflict(path, code);
      if (code !== "comments") throw error;
      const comments = (error as Refusal).detail.comments as string[];
      if (await mayDropComments(path, comments)) await this.write(path, revision, true);
    }
  }

  private async settleConflict(path: string, code: "exists" | "changed"): Promise<void> {
    // Fetched before the question, so that a change made while it is asked is noticed too.
    const theirs = await fetchFile(path).catch((error: unknown) => {
      if (error instanceof Refusal && error.status === 404) return undefined;
      throw error;
    });
    const rename = "Save under another name";
    let answer: string | undefined;
    if (!theirs) {
      const why = paragraph(`${path} was moved or deleted after you opened it.`);
      answer = await ask("The file is gone", [why], { answers: ["Save it again", rename] });
    } else if (code === "exists") {
      const why = paragraph(`There is a file ${path} already. Overwriting it loses what it holds.`);
      answer = await ask("The file exists", [why], { answers: [rename, "Overwrite"] });
    } else {
      const why = [
        paragraph(`Another tab or program changed ${path} after you opened it. Nothing has been saved.`),
        paragraph("Another name keeps both versions. Loading theirs loses your changes, and overwriting loses theirs."),
      ];
      answer = await ask("The file was changed elsewhere", why, { answers: [rename, "Load theirs", "Overwrite"] });
    }
    if (answer === rename) await this.writeNew();
    else if (answer === "Load theirs") await this.load(path);
    else if (answer) await this.write(path, theirs?.revision);
  }
}

async function mayDropComments(name: string, comments: string[]): Promise<boolean> {
  const body = [
    paragraph(
      `${name} has comments that your version lacks. To keep them, go back and undo, or add them in the Text view.`,
    ),
    list(comments),
  ];
  const answers = ["Go back", "Save without them"];
  return (await ask("Comments would be lost", body, { answers, dismiss: "" })) === answers[1];
}
