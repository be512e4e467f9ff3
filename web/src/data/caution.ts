// The program's warning about an unreliable solution.
import type { Result, Run } from "./result";

function isCaution(warning: string): boolean {
  return warning.includes("wrong by orders of magnitude");
}

/** In an order that keeps the caution in sight where later warnings are folded or scrolled away. */
export function cautionFirst(warnings: string[]): string[] {
  return [...warnings.filter(isCaution), ...warnings.filter((warning) => !isCaution(warning))];
}

// 0.2.0 recorded neither a solution's trust nor whether a demand had a choice, so its policy has to tell.
function isOldApproximation({ model, solutions = [], hybrid }: Run): boolean {
  if (!model || model.route_choice !== undefined || model.policy === "fixed") return false;
  return hybrid !== undefined || solutions.some(({ method }) => method !== "exact");
}

/** The result, with the caution that 0.2.0 left out of it. That version's planners had a milder one. */
export function withCaution(result: Result): Result {
  const warnings = result.warnings ?? [];
  const runs: Run[] = [result, ...(result.points ?? [])].filter(isOldApproximation);
  const understated = warnings.some((warning) => /alternate rout.*several times/.test(warning));
  if (warnings.some(isCaution) || (runs.length === 0 && !understated)) return result;
  const simulated = runs.length > 0 && runs.every(({ simulation }) => simulation);
  const remedy = simulated ? "rely on the simulation" : "check it by simulation";
  const caution = `under alternate routing an approximation can be wrong by orders of magnitude, too high or too low; ${remedy}`;
  return { ...result, warnings: [...warnings, caution] };
}
