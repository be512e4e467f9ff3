// What the page knows of the server's runs; docs/server-runs.md defines it.
import type { Blocking, OfClass } from "../../data/result";
import { Refusal, request, watchConnection } from "../api";
import { questionOf } from "../question";
import type { Store } from "../store";

export type Kind = "compare" | "sweep";
/** By the keys of a study file. */
export type Settings = Record<string, string | number>;

export interface LivePoint {
  number: number;
  done: boolean;
  settings: Record<string, string>;
  calls?: number;
  estimator?: string;
  confidence?: number;
  network?: Blocking;
  classes?: (OfClass & Blocking)[];
}

export interface RunInfo {
  id: string;
  state: "queued" | "running" | "done" | "unfinished" | "failed";
  started: number;
  kind?: Kind;
  command?: string;
  /** Absent if the command line made the run. */
  settings?: Settings;
  /** Of the scenario and load of a comparison. */
  digest?: string;
  /** The links that are down, in words. */
  outage?: string;
  planned?: number;
  finished?: number;
  fraction?: number;
  points?: LivePoint[];
  error?: string;
}

export const isUnderWay = ({ state }: RunInfo): boolean => state === "queued" || state === "running";

export class Board {
  /** The newest first. */
  runs: RunInfo[] = [];
  /** Why the last thing asked for was refused. */
  refusal: string | undefined;
  starting = false;
  private shownId = sessionStorage.getItem("lossnet-run");
  private readonly listeners: (() => void)[] = [];
  private polling = false;

  constructor(private readonly store: Store) {
    void this.refresh();
    watchConnection((connection) => {
      if (connection === "working") void this.refresh();
    });
  }

  get shown(): RunInfo | undefined {
    return this.runs.find(({ id }) => id === this.shownId);
  }

  get active(): RunInfo | undefined {
    return this.runs.find(({ state }) => state === "running") ?? this.runs.find(isUnderWay);
  }

  watch(listener: () => void): void {
    this.listeners.push(listener);
    listener();
  }

  show(id: string): void {
    this.shownId = id;
    sessionStorage.setItem("lossnet-run", id);
    this.changed();
  }

  refresh(): Promise<void> {
    return this.attempt(async () => {
      const { runs } = await request<{ runs: RunInfo[] }>("runs");
      // What is being polled, or has just been started, is newer than the list.
      const followed = this.runs.filter(isUnderWay);
      this.runs = [...followed, ...runs.filter(({ id }) => !followed.some((run) => run.id === id))];
      this.runs.sort((a, b) => b.started - a.started);
      if (!this.shown && this.active) this.show(this.active.id);
    });
  }

  /** `settings` may throw an Error with a sentence for the user. */
  async start(kind: Kind, settings: () => Settings): Promise<void> {
    if (this.starting) return;
    this.starting = true;
    this.changed();
    await this.attempt(async () => {
      // The server names a run after its scenario's file.
      const { name, path = `${name.replace(/[^\p{L}\p{N}_]+/gu, "-")}.toml` } = this.store.state;
      const body = { text: this.store.text(), path, kind, settings: settings(), down: questionOf(this.store).down };
      const run = await request<RunInfo>("runs", { body });
      this.note(run);
      this.show(run.id);
      if (isUnderWay(run)) this.store.announce(`The run ${run.id} is ${run.state}.`);
    });
    this.starting = false;
    this.changed();
  }

  cancel({ id }: RunInfo): Promise<void> {
    return this.attempt(async () => {
      await request("run", { method: "DELETE", query: { id } });
    });
  }

  resume({ id }: RunInfo): Promise<void> {
    return this.attempt(async () => this.note(await request("run/resume", { body: {}, query: { id } })));
  }

  private changed(): void {
    for (const listener of this.listeners) listener();
  }

  private async attempt(action: () => Promise<void>): Promise<void> {
    try {
      await action();
      this.refusal = undefined;
    } catch (error) {
      this.refusal = (error as Error).message;
    }
    this.changed();
    void this.poll();
  }

  private note(run: RunInfo): void {
    const old = this.runs.find(({ id }) => id === run.id);
    this.runs = old ? this.runs.map((other) => (other === old ? run : other)) : [run, ...this.runs];
    if (!isUnderWay(run)) this.store.announce(`The run ${run.id} ${run.state === "failed" ? "has" : "is"} ${run.state}.`);
  }

  private async poll(): Promise<void> {
    if (this.polling) return;
    this.polling = true;
    while (this.active) {
      await new Promise((resolve) => setTimeout(resolve, 250));
      for (const run of this.runs.filter(isUnderWay)) {
        try {
          this.note(await request("run", { query: { id: run.id } }));
        } catch (error) {
          // A server that cannot be reached may still be at work.
          if (error instanceof Refusal && error.status === 0) break;
          this.note({ ...run, state: "failed", error: (error as Error).message });
        }
      }
      this.changed();
    }
    this.polling = false;
  }
}
