// The state that the workbench's parts share. Each part reads it, and redraws on its topics.
import type { Outcome, Result, Simulation, Solution } from "../data/result";
import type { LinkRow } from "./link-loads";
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

/** The simulations of the scenario as it stands. An edit empties it. */
export interface Simulated {
  /** A new object for each state that is to be simulated. */
  due: object;
  /** Of the short simulation, which is held while runs are under way. */
  status: "running" | "held" | "ended";
  short?: Result;
  problem?: string;
  /** Finished runs of the very same scenario and load. */
  runs?: { id: string; result: Result }[];
}

/** The best that is known of the blocking: a solution or a simulation. */
export interface Answer {
  /** True if it is of an earlier state. */
  stale: boolean;
  result: Result;
  outcome: Outcome;
  solution?: Solution;
  simulation?: Simulation;
  /** The id of the run that it comes from. */
  run?: string;
  links: LinkRow[];
  /** What it rests on, such as "a short simulation", and what the links' blocking rests on. */
  source: string;
  linkBlockingSource?: string;
}

export type Settable = Partial<Pick<State, "selection" | "scale" | "down" | "preview" | "simulated" | "answer">>;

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
  /** The links that the user has failed, by their index in the drawing. It is not saved. */
  down: number[];
  preview: Preview;
  simulated: Simulated;
  answer: Answer | undefined;
}

export interface Store {
  readonly state: Readonly<State>;
  /** Calls `listener` now, and after any of these parts of the state has changed. */
  watch(topics: (keyof State)[], listener: () => void): void;
  set(change: Settable): void;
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
