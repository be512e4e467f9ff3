// What the figures should show, taken from the JSON.

export const nameOf = (demand) => [demand.from, demand.to, demand.class];

/** Each method's name with its results. */
export const methodsOf = ({ simulation, solutions = [] }) => [
  ...(simulation ? [["simulation", simulation]] : []),
  ...solutions.map((solution) => [solution.method, solution]),
];

export const agreementOf = ({ simulation, solutions }) =>
  solutions.flatMap(({ method, demands }) =>
    simulation.demands.map((demand, d) => ({
      of: [...nameOf(demand), method],
      x: demand.blocking,
      xBar: demand,
      y: demands[d].blocking,
    })),
  );

/** The weighted error over the demands that `takes` accepts. */
export function errorOf({ model, simulation }, solution, takes) {
  let [error, blocked] = [0, 0];
  simulation.demands.forEach((demand, d) => {
    if (!takes(demand, d)) return;
    const rate = model.erlangs[d] / model.classes.find((entry) => entry.class === demand.class).holding;
    error += rate * Math.abs(solution.demands[d].blocking - demand.blocking);
    blocked += rate * demand.blocking;
  });
  return error / blocked;
}
