// The short simulation that follows each edit, and the finished runs of the very same scenario and load.
import type { Result } from "../../data/result";
import { Refusal, request, watchConnection } from "../api";
import { questionOf } from "../question";
import type { Board } from "../runs/board";
import { hintFor } from "../runs/preview";
import type { Simulated, Store } from "../store";

/** Milliseconds without an edit before a simulation starts. */
const pause = 250;
const mostRuns = 5;

/** All that is asked about one state. Once it is closed, none of its answers reaches the store. */
class Round {
  private closed = false;
  private timer: number | undefined;
  private flight: AbortController | undefined;
  private digest: Promise<string | undefined> | undefined;
  private readonly fetched = new Set<string>();
  private awake = false;

  constructor(
    private readonly store: Store,
    private readonly board: Board,
    private readonly client: string,
    /** Settles when the server has been told to stop the simulation before this one. */
    private cancelled: Promise<unknown>,
  ) {
    this.wakeIn(pause);
  }

  close(): Promise<unknown> {
    this.closed = true;
    clearTimeout(this.timer);
    this.cancel();
    return this.cancelled;
  }

  /** Does what is due. The short simulation gives way to runs, and starts again after them. */
  advance(): void {
    if (!this.awake || this.closed) return;
    if (hintFor(this.store.state.scenario)) return this.set({ status: "ended" });
    void this.findRuns();
    if (this.store.state.simulated.status === "ended") return;
    if (this.board.active) {
      this.cancel();
      this.set({ status: "held" });
    } else if (!this.flight) void this.simulate();
  }

  private wakeIn(milliseconds: number): void {
    this.awake = false;
    this.timer = setTimeout(() => {
      this.awake = true;
      this.advance();
    }, milliseconds);
  }

  private set(change: Partial<Simulated>): void {
    const { simulated } = this.store.state;
    const differs = Object.entries(change).some(([key, value]) => simulated[key as keyof Simulated] !== value);
    if (!this.closed && differs) this.store.set({ simulated: { ...simulated, ...change } });
  }

  private cancel(): void {
    if (!this.flight) return;
    this.flight.abort();
    this.flight = undefined;
    this.cancelled = request("simulate", { method: "DELETE", query: { client: this.client } }).catch(() => undefined);
  }

  private async simulate(): Promise<void> {
    const { signal } = (this.flight = new AbortController());
    const body = { ...questionOf(this.store), client: this.client };
    this.set({ status: "running" });
    try {
      await this.cancelled;
      const short = await request<Result>("simulate", { body, signal });
      if (!signal.aborted) this.set({ status: "ended", short });
    } catch (error) {
      if (signal.aborted) return;
      if (error instanceof Refusal && ["busy", "superseded"].includes(error.detail.code ?? "")) this.wakeIn(1000);
      else this.set({ status: "ended", problem: (error as Error).message.replace(/^[^:]*:\d+: /, "") });
    }
    if (!signal.aborted) this.flight = undefined;
  }

  private async findRuns(): Promise<void> {
    const done = this.board.runs.filter(({ state, digest }) => state === "done" && digest);
    if (done.length === 0) return;
    this.digest ??= request<{ digest: string }>("digest", { body: questionOf(this.store) }).then(
      ({ digest }) => digest,
      () => (this.digest = undefined),
    );
    const digest = await this.digest;
    for (const { id } of done.filter((run) => run.digest === digest).slice(0, mostRuns)) {
      if (this.closed || this.fetched.has(id)) continue;
      this.fetched.add(id);
      const result = await request<Result>("run/result", { query: { id } }).catch(() => undefined);
      if (result) this.set({ runs: [...(this.store.state.simulated.runs ?? []), { id, result }] });
    }
  }
}

/** Keeps `simulated` up to date. An edit gives it a new `due`, which starts a round. */
export function followWithSimulation(store: Store, board: Board): void {
  const client = Math.random().toString(36).slice(2);
  let round: Round | undefined;
  let seen: Simulated["due"] | undefined;
  store.watch(["simulated"], () => {
    const { due } = store.state.simulated;
    if (due === seen) return;
    seen = due;
    round = new Round(store, board, client, round?.close() ?? Promise.resolve());
  });
  board.watch(() => round?.advance());
  watchConnection((connection) => {
    if (connection === "working" && store.state.simulated.problem) store.set({ simulated: { due: {}, status: "running" } });
  });
}
