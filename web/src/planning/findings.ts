// The report of a planning command: the verdict, the figures, the tables and then the settings.
import type { Result, View, ViewFigure } from "../data/result";
import { type Child, html } from "../ui/dom";
import { figure, gallery } from "../ui/figure";
import { notices, settings } from "../ui/heading";
import { table } from "../ui/table";
import { chartOf, failureFigure, targetFigure } from "./charts";
import { listingTable, membersOf, rowsOf } from "./listings";
import { designMap, failureMap } from "./maps";
import { keyFigures, verdict } from "./verdict";
import { typeset } from "./words";

const problems = new Map([
  ["not-converged", "A solver did not converge."],
  ["unmet", "A target is not met."],
  ["interrupted", "The run was interrupted; this is what was found so far."],
]);

const terms =
  "Blocking is the share of calls that are lost for want of capacity. A demand is the traffic from one node to another, " +
  "and an Erlang is traffic that would keep one call in progress on average.";

const hasMarks = ({ curves }: ViewFigure): boolean => curves.some(({ marks }) => marks.length > 0);

function fieldsOf(result: Result): object {
  const fields = Object.entries(membersOf(result)).filter(
    ([name]) => !["format", "version", "warnings"].includes(name),
  );
  const rounded = (value: unknown) =>
    typeof value === "number" && !Number.isInteger(value) ? Number(value.toPrecision(6)) : value;
  return Object.fromEntries(fields.map(([name, value]) => [name, rounded(value)]));
}

export function findingsView(result: Result, view: View): Child[] {
  const { network, figures, listings, summary } = view;
  const { command } = membersOf(result);
  const problem = problems.get(result.status ?? "");
  const isDesign = command === "dimension" && rowsOf(result, "links").length > 0;
  const hasFailures = rowsOf(result, "failures").length > 0;
  const chart = (one: ViewFigure) =>
    hasMarks(one) && figure({ name: one.name, title: one.title, draw: () => chartOf(result, one) });
  const tableOf = ({ name, title }: View["listings"][number]) =>
    rowsOf(result, name).length > 0 && table(name, typeset(title).replace(/\.$/, ""), listingTable(result, name));
  const map = (name: string, title: string, draw: typeof designMap) =>
    network && figure({ name, title, draw: () => draw(result, network) });

  // A design, its failures and Erlang's table come first. All else supports them.
  const leadingFigures = isDesign ? [figures.find(({ name }) => name === "verification") ?? targetFigure(result)] : [];
  if (hasFailures) leadingFigures.push(failureFigure(result));
  const leading = listings.filter(
    ({ name }) => (isDesign && name === "links") || name === "failures" || name === "grid",
  );
  return [
    summary[0] !== undefined && verdict(result, summary[0]),
    keyFigures(result),
    notices(problem ? [problem] : [], result.warnings?.map(typeset)),
    html("p", {}, typeset(summary.slice(1).join(" "))),
    html(
      "p",
      { class: "terms" },
      terms,
      command === "sensitivity" && " In the figures and tables, changes of blocking are in percentage points.",
    ),
    gallery(
      isDesign && map("design-map", "Present and proposed capacity", designMap),
      !isDesign && hasFailures && map("failure-map", "What each failure does", failureMap),
      ...leadingFigures.map(chart),
    ),
    ...leading.map(tableOf),
    gallery(...figures.filter((one) => !leadingFigures.some(({ name }) => name === one.name)).map(chart)),
    ...listings.filter((one) => !leading.includes(one)).map(tableOf),
    settings([["result", fieldsOf(result)]]),
  ];
}
