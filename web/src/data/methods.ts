import type { Blocking, Blockings, Outcome, Run, Simulation, Solution, Value } from "./result";
import { type Cell, count, distinct, orBound } from "./text";

/** What one method says of a run. A second fixed point counts as a method of its own. */
export interface Method {
  label: string;
  /** The label, less what tells apart the results of one method. */
  family: string;
  /** Why the numbers are doubtful or missing, if they are. */
  problem?: string;
  /** Absent for a last iterate, so that no view can draw one. */
  values?: Blockings;
  hasIntervals: boolean;
  isSecond: boolean;
  trust?: Outcome["trust"];
  /** The method that auto chose, if this is its result. */
  chosen?: string;
  seconds: Value;
  error: Value;
}

export const simulated = "simulation";

function simulationProblem({ status, mixed }: Simulation): string | undefined {
  return [status === "done" ? "" : status, mixed ? "" : "not-mixed"].filter(Boolean).join(", ") || undefined;
}

function method(family: string, outcome: Outcome, usable: boolean): Method {
  return {
    label: family,
    family,
    problem: usable ? undefined : outcome.status,
    values: usable ? outcome : undefined,
    hasIntervals: false,
    isSecond: false,
    trust: outcome.trust,
    seconds: usable ? outcome.seconds : null,
    error: usable ? (outcome.error?.weighted ?? null) : null,
  };
}

// What auto chooses is one curve, whichever methods those are.
const askedName = ({ chosen_by, method }: Solution): string => chosen_by ?? method;

/** The simulation comes first. */
export function methodsOf({ simulation, solutions = [], hybrid }: Run): Method[] {
  const methods: Method[] = [];
  if (simulation) {
    methods.push({
      ...method(simulated, simulation, true),
      problem: simulationProblem(simulation),
      hasIntervals: true,
    });
  }
  for (const solution of solutions) {
    const first = method(askedName(solution), solution, solution.converged);
    if (solution.chosen_by) first.chosen = solution.method;
    if (solutions.some((other) => other !== solution && askedName(other) === first.family)) {
      first.label += ` (${solution.link_model})`;
    }
    if (solution.trust === "bound") first.label += " (lower bound)";
    methods.push(first);
    if (!solution.converged) continue;
    solution.other_fixed_points?.forEach((values, i) => {
      const label = `${first.label}, fixed point ${i + 2}`;
      methods.push({ ...first, label, values, isSecond: true, seconds: null, error: null });
    });
  }
  if (hybrid) methods.push({ ...method("hybrid", hybrid, hybrid.converged), hasIntervals: true });
  return methods;
}

/** A label that takes the method's problem with it into a downloaded figure or table. */
export function qualified({ label, problem }: Method): string {
  return problem ? `${label} (${problem})` : label;
}

/** The network's entry, or that of the class named. */
export function inScope<T>(of: { network: T; classes: (T & { class: string })[] } | undefined, name: string | null) {
  return name === null ? of?.network : of?.classes.find((entry) => entry.class === name);
}

/** The demands' names, which every method lists alike. */
export function demandsOf(run: Run) {
  return (run.simulation ?? run.solutions?.[0] ?? run.hybrid)?.demands ?? [];
}

export function intervalsOf(run: Run): string {
  const sampling = run.simulation ?? run.hybrid;
  return sampling ? `${Number((100 * sampling.confidence).toPrecision(10))}% intervals` : "";
}

export const blockingCell = (entry: Blocking | undefined): Cell => orBound(entry?.blocking, entry);

/** Says which demands the errors are taken over, unless that is all of them. */
export function errorScopeNote({ simulation, solutions = [], hybrid }: Run): string {
  const { bounded_demands: bounded = 0, blocking_share: share } = (solutions[0] ?? hybrid)?.error ?? {};
  if (!simulation || bounded === 0) return "";
  const total = simulation.demands.length;
  if (bounded === total) return "The simulation only bounds the demands' blocking, so there are no errors by demand.";
  const weight = share == null ? "" : `, which have ${Number((100 * share).toPrecision(3))}% of the blocked calls`;
  return `The errors are over the ${total - bounded} of ${count(total, "demand")} that have an estimate${weight}.`;
}

/** Says what the methods' kinds of trust promise. */
export function trustNote(methods: Method[]): string {
  const meanings = {
    bound: "bound is a lower bound on the network's blocking, with no values for classes, demands or links",
    good: "good expects the network's blocking within a factor of 1.5",
    rough: "rough expects the network's blocking within a factor of 3",
    unreliable: "unreliable promises nothing",
  };
  const used = Object.entries(meanings).filter(([name]) => methods.some(({ trust }) => trust === name));
  return used.length > 0 ? `Trust: ${used.map(([, meaning]) => meaning).join("; ")}.` : "";
}

/** Says which estimators the runs' simulations used, and how many changed to theirs. */
export function estimatorNote(runs: Run[]): string {
  const simulations = runs.flatMap(({ simulation }) => simulation ?? []);
  const where = (some: Simulation[]) => (runs.length > 1 ? ` at ${count(some.length, "point")}` : "");
  const used = distinct(simulations.map(({ estimator }) => estimator)).map(
    (name) => `the ${name} estimator${where(simulations.filter(({ estimator }) => estimator === name))}`,
  );
  const changed = simulations.filter((one) => one.changed_estimator);
  return [
    used.length > 0 && `Simulated with ${used.join(" and ")}.`,
    changed[0] && `The run found blocking too rare${where(changed)}, and changed to ${changed[0].estimator} by itself.`,
  ]
    .filter(Boolean)
    .join(" ");
}
