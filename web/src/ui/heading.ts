import { cautionFirst } from "../data/caution";
import { display, distinct } from "../data/text";
import { html } from "./dom";

function settingText(name: string, value: unknown): string | undefined {
  if (Array.isArray(value)) return value.length > 0 && typeof value[0] !== "object" ? value.join(", ") : undefined;
  if (value == null || typeof value === "object") return undefined;
  // What is needed to repeat a run keeps all its digits.
  return typeof value === "number" && /seconds|residual|^mean_/.test(name) ? display(value) : String(value);
}

/** The end of a report: one line for each named object, of its plain fields as the JSON names them. */
export function settings(groups: [name: string, fields: object | undefined][]): HTMLElement {
  const list = html("dl", { class: "settings" });
  for (const [group, fields] of groups) {
    const items = Object.entries(fields ?? {}).flatMap(([name, value]) => {
      const text = settingText(name, value);
      return text === undefined ? [] : [html("span", {}, html("i", {}, name), " ", text)];
    });
    if (items.length > 0) list.append(html("dt", {}, group), html("dd", {}, ...items));
  }
  return html("section", { class: "closing" }, html("h3", {}, "Settings"), list);
}

/** A box that stands out, or nothing. `problems` all show; of many `warnings` the later ones are folded. */
export function notices(problems: string[], warnings: string[] = []): HTMLElement | undefined {
  if (problems.length + warnings.length === 0) return undefined;
  const items = cautionFirst(distinct(warnings)).map((text) => html("li", {}, text));
  const rest = items.splice(5);
  return html(
    "div",
    { class: "notices", role: "alert" },
    html("h3", {}, "Warnings"),
    html("ul", {}, ...problems.map((text) => html("li", {}, html("strong", {}, text))), ...items),
    rest.length > 0 && html("details", {}, html("summary", {}, `${rest.length} more`), html("ul", {}, ...rest)),
  );
}
