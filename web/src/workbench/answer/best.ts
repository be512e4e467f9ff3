// Chooses the best answer among the approximation, the short simulation and a finished run.
import { least } from "d3";
import type { Blocking, Result, Solution, Value } from "../../data/result";
import type { LinkRow } from "../link-loads";
import type { Answer, Simulated, State, Store } from "../store";

/** Three digits in per cent, or a probability if that is below 0.001%. */
export function percent(value: Value | undefined): string {
  if (value == null) return "–";
  return value > 0 && value < 1e-5 ? value.toExponential(1) : `${Number((100 * value).toPrecision(3))}%`;
}

/** The network's interval. One that says nothing is [0, 1]. */
function intervalOf({ low, high }: Blocking): [number, number] {
  return [low ?? 0, high ?? 1];
}

/** Of the simulations of the present state, the one with the narrowest interval. Those that mixed come first. */
export function bestSimulation({ short, runs = [] }: Simulated): Answer | undefined {
  const all: { result?: Result; id?: string }[] = [...runs, { result: short }];
  const answers = all.flatMap(({ result, id }): Answer[] => {
    if (!result?.simulation || result.simulation.network.evidence === "unobserved") return [];
    const { simulation } = result;
    const source = id ? `the run ${id.replace(/^runs\//, "")}` : "a short simulation";
    return [{ stale: false, result, simulation, outcome: simulation, source, run: id, links: simulation.links ?? [] }];
  });
  return least(answers, ({ simulation, outcome }) => {
    const [low, high] = intervalOf(outcome.network);
    return high - low + (simulation?.mixed ? 0 : 1);
  });
}

function approximation({ result, stale }: State["preview"]): Answer | undefined {
  const solution = result?.solutions?.[0];
  if (!result || !solution?.converged) return undefined;
  const source = solution.trust === "exact" ? "the exact solution" : `the approximation ${solution.method}`;
  return { stale, result, solution, outcome: solution, source, linkBlockingSource: source, links: solution.links ?? [] };
}

function replaces({ simulation, outcome, run }: Answer, { trust, network }: Solution): boolean {
  if (trust === "exact" || !simulation?.mixed) return false;
  if (trust !== "good") return true;
  // The trust "good" promises a factor of 1.5. A simulation may refute that, and a run may be more precise.
  const [low, high] = intervalOf(outcome.network);
  const blocking = network.blocking ?? 0;
  return low > 1.5 * blocking || high < blocking / 1.5 || (run !== undefined && high < 1.5 * low);
}

function best({ preview, simulated, answer: last }: State): Answer | undefined {
  const [solved, sampled] = [approximation(preview), bestSimulation(simulated)];
  if (!sampled && preview.stale) {
    // A late solution keeps a drag of the slider lively, but does not displace a simulation.
    const late = last?.simulation ? last : (solved ?? last);
    return late && { ...late, stale: true };
  }
  if (!sampled || preview.stale || !solved?.solution) return sampled ?? solved;
  if (!replaces(sampled, solved.solution)) return solved;
  // A simulation has no blocking by link, so that stays the approximation's.
  const links = sampled.links.map((row, i): LinkRow => ({ ...row, blocking: solved.links[i]?.blocking }));
  return { ...sampled, links, linkBlockingSource: solved.source };
}

/** Keeps `answer` up to date. */
export function followAnswers(store: Store): void {
  store.watch(["preview", "simulated"], () => store.set({ answer: best(store.state) }));
}
