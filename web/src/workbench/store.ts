// The state that the workbench's parts share. Each part reads it, and redraws on its topics.
import type { Result } from "../data/result";
import type { ScenarioFile } from "./scenario";

export type Selection = { nodes: string[]; links: number[]; group?: string };

export interface Problem {
  message: string;
  /** Such as "network.links[3].capacity". */
  field?: string;
  line?: number;
}

/** The approximation of the scenario as it stands, or why there is none. */
export interface Preview {
  /** True from an edit until its answer arrives: `result` is then of an earlier scenario. */
  stale: boolean;
  /** What `lossnet solve` gives. */
  result?: Result;
  problem?: Problem;
}

export interface State {
  /** Never changed in place: an edit shares what it leaves alone, so `===` tells what changed. */
  scenario: ScenarioFile;
  /** Relative to the server's folder; undefined until the scenario is saved. */
  path: string | undefined;
  /** What the scenario is called while it has no path. */
  name: string;
  /** Whether it differs from its file. */
  dirty: boolean;
  /** Counts the scenarios opened, so that a view knows when to start afresh. */
  opened: number;
  selection: Selection;
  /** The load slider. It multiplies the traffic as --scale does, and is not saved. */
  scale: number;
  preview: Preview;
}

export interface Store {
  readonly state: Readonly<State>;
  /** Calls `listener` now, and after any of these parts of the state has changed. */
  watch(topics: (keyof State)[], listener: () => void): void;
  set(change: Partial<Pick<State, "selection" | "scale" | "preview">>): void;
  /** One step of undo. `change` alters a draft. Quick successive edits with one `merge` key are one step. */
  edit(label: string, change: (draft: ScenarioFile) => void, merge?: string): void;
  undo(): void;
  redo(): void;
  /** The scenario as TOML, as it would be saved: comments and layout kept. */
  text(): string;
  /** The same scenario for the solver, made quickly and without comments. */
  plainText(): string;
  /** Says something in the status line, to screen readers too. */
  announce(message: string): void;
}
