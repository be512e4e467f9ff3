import type { Blockings, Demand, Model, Value } from "./result";

/**
 * Σ rate · |approximate − simulated| / Σ rate · simulated in each group of demands, over those that have both
 * values. A demand's rate is its Erlangs over its class's holding time.
 */
export function weightedErrors<Key>(
  model: Model,
  simulation: Blockings,
  approximation: Blockings,
  groupOf: (demand: Demand, index: number) => Key,
): Map<Key, Value> {
  const holding = new Map(model.classes.map((entry) => [entry.class, entry.holding]));
  const sums = new Map<Key, { error: number; blocked: number }>();
  simulation.demands.forEach((demand, d) => {
    const approximate = approximation.demands[d]?.blocking;
    if (demand.blocking === null || approximate == null) return;
    const rate = (model.erlangs[d] ?? NaN) / (holding.get(demand.class) ?? NaN);
    const key = groupOf(demand, d);
    const sum = sums.get(key) ?? { error: 0, blocked: 0 };
    sum.error += rate * Math.abs(approximate - demand.blocking);
    sum.blocked += rate * demand.blocking;
    sums.set(key, sum);
  });
  return new Map([...sums].map(([key, { error, blocked }]) => [key, blocked > 0 ? error / blocked : null]));
}
