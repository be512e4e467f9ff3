// The workbench's state, with the history of its scenario.
import { produce } from "immer";
import { stillDown } from "../question";
import type { ScenarioFile } from "../scenario";
import type { Problem, Selection, Settable, State, Store } from "../store";
import { missingComments } from "./comments";
import { groupsOf, linksOf, nodesOf } from "./reading";
import { readSource, type Source, textOf } from "./source";
import { same, type Table } from "./values";
import { writeToml } from "./write";

const mostSteps = 500;
/** The longest pause between edits that merge, in milliseconds. */
const mergePause = 1000;

interface Version {
  source: Source;
  scenario: ScenarioFile;
}

/** What undoing or redoing the edit called `label` returns to. */
interface Step {
  label: string;
  version: Version;
  selection: Selection;
}

function versionOf(text: string): Version {
  const source = readSource(text);
  return { source, scenario: source.scenario };
}

/** The part of a selection that the scenario still has. */
function remaining(selection: Selection, scenario: ScenarioFile): Selection {
  if (scenario.network?.file !== undefined) return selection;
  const names = new Set(nodesOf(scenario).map((node) => node.name));
  const kept: Selection = {
    nodes: selection.nodes.filter((name) => names.has(name)),
    links: selection.links.filter((index) => index < linksOf(scenario).length),
  };
  if (selection.group !== undefined && groupsOf(scenario).has(selection.group)) kept.group = selection.group;
  return same(kept, selection) ? selection : kept;
}

/** How a scenario starts: at its own load, with every link in service and no answer. */
function unasked(): Required<Omit<Settable, "selection" | "answer">> & { answer: undefined } {
  return { scale: 1, down: [], preview: { stale: true }, simulated: { due: {}, status: "running" }, answer: undefined };
}

export class DocumentStore implements Store {
  private version = versionOf("");
  /** What was last opened or saved. */
  private file = { version: this.version, text: "" };
  /** The last answer of text(). */
  private written = this.file;
  private plain?: { version: Version; text: string };
  private past: Step[] = [];
  private future: Step[] = [];
  private lastEdit?: { merge: string; time: number };
  private readonly watchers: { topics: (keyof State)[]; listener: () => void }[] = [];
  private present: State = {
    scenario: this.version.scenario,
    path: undefined,
    name: "untitled",
    dirty: false,
    opened: 0,
    selection: { nodes: [], links: [] },
    ...unasked(),
  };

  constructor(readonly announce: (message: string) => void) {}

  get state(): Readonly<State> {
    return this.present;
  }

  /** Why the text is no TOML. The scenario is then empty, and only setText() can change it. */
  get syntaxProblem(): Problem | undefined {
    return this.version.source.problem;
  }

  get undoLabel(): string | undefined {
    return this.past.at(-1)?.label;
  }

  get redoLabel(): string | undefined {
    return this.future.at(-1)?.label;
  }

  watch(topics: (keyof State)[], listener: () => void): void {
    this.watchers.push({ topics, listener });
    listener();
  }

  set(change: Settable): void {
    this.update(change);
  }

  open(text: string, path?: string, name = "untitled"): void {
    const version = versionOf(text);
    this.file = { version, text };
    [this.past, this.future, this.lastEdit] = [[], [], undefined];
    const afresh = { path, name, opened: this.present.opened + 1, ...unasked() };
    this.show(version, { nodes: [], links: [] }, afresh);
  }

  /** `text` is now in the file. Edits made since it was taken remain unsaved. */
  saved(path: string, text: string): void {
    this.file = this.written.text === text ? this.written : { version: versionOf(text), text };
    this.lastEdit = undefined;
    this.update({ path, dirty: this.differsFromFile() });
  }

  /** Throws what `change` throws, and refuses likewise while the text is no TOML. Nothing changes then. */
  edit(label: string, change: (draft: ScenarioFile) => void, merge?: string): void {
    if (this.syntaxProblem) throw new Error(`Correct line ${this.syntaxProblem.line} of the text first.`);
    const scenario = produce(this.version.scenario, (draft) => {
      change(draft);
    });
    if (!same(scenario, this.version.scenario)) this.advance(label, { source: this.version.source, scenario }, merge);
  }

  setText(text: string): void {
    if (text !== this.text()) this.advance("Edit the text", versionOf(text));
  }

  undo(): void {
    this.travel(this.past, this.future);
  }

  redo(): void {
    this.travel(this.future, this.past);
  }

  text(): string {
    const { version } = this;
    if (this.written.version !== version) this.written = { version, text: textOf(version.source, version.scenario) };
    return this.written.text;
  }

  /** A text that is no TOML is given as it is, for the server to refuse. */
  plainText(): string {
    const { version } = this;
    if (this.syntaxProblem) return version.source.text;
    if (this.plain?.version !== version) this.plain = { version, text: writeToml(version.scenario as Table) };
    return this.plain.text;
  }

  /** The comments of the file, as last opened or saved, that text() no longer has. */
  lostComments(): string[] {
    return missingComments(this.file.text, this.text());
  }

  private advance(label: string, version: Version, merge?: string): void {
    const time = performance.now();
    const { selection } = this.present;
    // One visit to a field is one step, however slow the typing.
    const pause = merge?.startsWith("field ") ? Infinity : mergePause;
    const merges = this.lastEdit && this.lastEdit.merge === merge && time - this.lastEdit.time < pause;
    if (!merges) this.past = [...this.past.slice(1 - mostSteps), { label, version: this.version, selection }];
    this.future = [];
    this.lastEdit = merge === undefined ? undefined : { merge, time };
    this.show(version, selection);
  }

  private travel(from: Step[], to: Step[]): void {
    const step = from.pop();
    if (!step) return;
    to.push({ label: step.label, version: this.version, selection: this.present.selection });
    this.lastEdit = undefined;
    this.show(step.version, step.selection);
  }

  private show(version: Version, selection: Selection, more: Partial<State> = {}): void {
    this.version = version;
    const { scenario } = version;
    const down = stillDown(this.present.down, this.present.scenario, scenario);
    this.update({ scenario, down, selection: remaining(selection, scenario), dirty: this.differsFromFile(), ...more });
  }

  /** Comparing the scenarios first spares nearly every edit the making of its text. */
  private differsFromFile(): boolean {
    const { version, text } = this.file;
    if (version === this.version) return false;
    return !same(version.scenario, this.version.scenario) || this.text() !== text;
  }

  private update(change: Partial<State>): void {
    const before = this.present;
    const after = (this.present = { ...before, ...change });
    for (const { topics, listener } of [...this.watchers]) {
      if (topics.some((topic) => before[topic] !== after[topic])) listener();
    }
  }
}
