// A text that was opened or typed, from which the texts of its edited scenarios are made.
import { TomlError } from "smol-toml";
import type { ScenarioFile } from "../scenario";
import type { Problem } from "../store";
import { readToml, same, type Table } from "./values";
import { writeToml } from "./write";

export interface Source {
  text: string;
  /** Empty if the text is no TOML. */
  scenario: ScenarioFile;
  problem?: Problem;
}

export function readSource(text: string): Source {
  try {
    return { text, scenario: readToml(text) };
  } catch (error) {
    if (!(error instanceof TomlError)) throw error;
    return { text, scenario: readToml(""), problem: { message: error.message.replace(/\n[^]*/, ""), line: error.line } };
  }
}

export function textOf(source: Source, scenario: ScenarioFile): string {
  return same(source.scenario, scenario) ? source.text : writeToml(scenario as Table);
}
