// What a planning report says first: the verdict, and the few figures that it rests on.
import { greatest, sum } from "d3";
import type { Result } from "../data/result";
import { count, displayPercent } from "../data/text";
import { html } from "../ui/dom";
import { elementNames, estimateOf, membersOf, numberOf, type Row, rowsOf } from "./listings";
import { amount, capitalised, signed, typeset } from "./words";

interface KeyFigure {
  title: string;
  value: string;
  note?: string;
  bad?: boolean;
}

/** The colour beside the verdict only repeats what the sentences and the warnings say. */
export function verdict(result: Result, sentence: string): HTMLElement {
  const { verdict: checked, trust } = membersOf(result);
  const isSure = checked ? checked === "met" || checked === "inside" : trust === "exact";
  const tone = result.status !== "done" ? "bad" : isSure ? "good" : checked || trust === "unreliable" ? "doubtful" : "";
  return html("p", { class: `verdict ${tone}` }, capitalised(typeset(sentence)));
}

// The simulation's, if there is one.
function worstBlocking(result: Result): KeyFigure[] {
  const checks = rowsOf(result, "verification");
  const [rows, column] = checks.length > 0 ? [checks, "simulated"] : [rowsOf(result, "demands"), "blocking"];
  const excess = (row: Row) => Number(row[column] ?? row.high) / Number(row.target);
  const worst = greatest(rows, excess);
  if (!worst) return [];
  const source = checks.length > 0 ? "simulated" : "estimated, not simulated";
  const note = `target ${displayPercent(numberOf(worst.target))}; ${source}`;
  return [{ title: "Worst blocking", value: displayPercent(estimateOf(worst, column)), note, bad: excess(worst) > 1 }];
}

function designFigures(result: Result): KeyFigure[] {
  const links = rowsOf(result, "links");
  if (links.length === 0) return [];
  const total = (column: string) => sum(links, (row) => numberOf(row[column]));
  const capacity: KeyFigure = { title: "Proposed capacity", value: count(total("capacity"), "unit") };
  const cost: KeyFigure = { title: "Cost", value: amount(numberOf(membersOf(result).cost)) };
  if (links.some((row) => row.present == null)) return [capacity, cost, ...worstBlocking(result)];
  capacity.note = `${amount(total("present"))} at present (${signed(total("change"))})`;
  const [more, less] = [1, -1].map((sign) => links.filter((row) => Math.sign(Number(row.change)) === sign).length) as [number, number];
  const changed = { title: "Links to change", value: `${more + less} of ${links.length}`, note: `${more} larger, ${less} smaller` };
  return [capacity, changed, cost, ...worstBlocking(result)];
}

function failureFigures(result: Result): KeyFigure[] {
  const rows = rowsOf(result, "failures");
  const [worst] = rows;
  if (!worst) return [];
  const cutting = rows.filter((row) => row.disconnected).length;
  return [
    {
      title: "Worst failure",
      value: displayPercent(estimateOf(worst, "blocking")),
      note: `of all calls lost without ${elementNames(result, rows)[0]}`,
    },
    { title: "Failures that cut off traffic", value: `${cutting} of ${rows.length}`, bad: cutting > 0 },
  ];
}

function checkFigures(result: Result): KeyFigure[] {
  const checks = rowsOf(result, "verification");
  const passed = checks.filter((row) => row.verdict === "met" || row.verdict === "inside").length;
  const having = (name: string) => checks.filter((row) => row.verdict === name).length;
  const note = ["missed", "outside", "undecided"].filter(having).map((name) => `${having(name)} ${name}`).join(", ");
  const bad = having("missed") + having("outside") > 0;
  return checks.length > 0 ? [{ title: "Confirmed by simulation", value: `${passed} of ${checks.length}`, note, bad }] : [];
}

// The fields that answer each of the other commands: a name, a title and a format.
const answers: Record<string, [string, string, typeof amount][]> = {
  erlang: [["erlangs", "Offered traffic (Erlangs)", amount], ["circuits", "Circuits", amount], ["blocking", "Blocking", displayPercent]],
  failures: [["intact_blocking", "Blocking without a failure", displayPercent]],
  ratio: [["network_load_ratio", "Load ratio", amount], ["blocking", "At a blocking of", displayPercent]],
  reserve: [["present_value", "Objective at present", amount], ["value", "Objective with the design", amount]],
  sensitivity: [["blocking", "Blocking", displayPercent], ["revenue", "Revenue", amount]],
  shortcuts: [
    ["best_load_ratio", "Load ratio, best new links", amount],
    ["underlay_load_ratio", "Load ratio, underlying network", amount],
    ["complete_load_ratio", "Load ratio, all nodes linked", amount],
  ],
};

export function keyFigures(result: Result): HTMLElement | false {
  const members = membersOf(result);
  const own = (answers[String(members.command)] ?? []).flatMap(([field, title, format]): KeyFigure[] => {
    const value = numberOf(members[field]);
    return value === null ? [] : [{ title, value: format(value) }];
  });
  const figures = [...(members.command === "dimension" ? designFigures(result) : own), ...checkFigures(result), ...failureFigures(result)];
  const tile = ({ title, value, note, bad }: KeyFigure) =>
    html("div", { class: bad ? "bad" : "" }, html("dt", {}, title), html("dd", {}, html("b", {}, value), note));
  return figures.length > 0 && html("dl", { class: "key-figures" }, ...figures.map(tile));
}
