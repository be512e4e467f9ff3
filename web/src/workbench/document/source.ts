// A text that was opened or typed, from which the texts of its edited scenarios are made.
import { TomlError } from "smol-toml";
import type { ScenarioFile } from "../scenario";
import type { Problem } from "../store";
import { patch } from "./patch";
import { parseToml, readToml, same, type Table } from "./values";
import { writeToml } from "./write";

export interface Source {
  text: string;
  /** Empty if the text is no TOML. */
  scenario: ScenarioFile;
  problem?: Problem;
}

export function readSource(text: string): Source {
  try {
    return { text, scenario: readToml(text) as ScenarioFile };
  } catch (error) {
    if (!(error instanceof TomlError)) throw error;
    return { text, scenario: {}, problem: { message: error.message.replace(/\n[^]*/, ""), line: error.line } };
  }
}

/** The source's text, changed only where `scenario` differs. If that reads back wrongly, it is written anew. */
export function textOf(source: Source, scenario: ScenarioFile): string {
  if (same(source.scenario, scenario)) return source.text;
  if (source.text.trim() === "") return writeToml(scenario as Table);
  try {
    const text = patch(source.text, source.scenario as Table, scenario as Table);
    if (same(scenario, parseToml(text))) return text;
  } catch {
    // A right file without comments is better than none, and the store reports their loss.
  }
  return writeToml(scenario as Table);
}
