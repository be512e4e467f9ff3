import type { Value } from "../../data/result";
import { Choice } from "../../ui/controls";
import { html } from "../../ui/dom";
import { sheet } from "../../ui/sheet";
import { percent } from "../answer/best";
import { rowsOfLink, worst } from "../link-loads";
import type { Answer } from "../store";
import type { Link, Network } from "./network";
import { fittedRamp, legendHeight, legendWidth } from "./ramp";

const measures = ["utilisation", "blocking"] as const;
type Load = Record<(typeof measures)[number], Value>;
const titles = { utilisation: "Utilisation", blocking: "Blocking of the worst class" };

/** The best answer's figures for each link, as colours and in words, and their legend. */
export class Loads {
  readonly choice = new Choice("Colour by", measures);
  readonly legend = html("div", { class: "canvas-legend" });
  /** Says where the colours come from. */
  note = "";
  /** By the link's entry and not its index, so that no edit can give a link another's figures. */
  private loads = new Map<object, Load>();
  private ramp: ReturnType<typeof fittedRamp> | undefined;
  private answer: Answer | undefined;
  private isDuplex = false;

  /** Takes the figures of an answer that is of this very network. Links that are down have none. */
  take(answer: Answer | undefined, { links, direction }: Network, isDown: (link: Link) => boolean): void {
    [this.answer, this.isDuplex, this.loads] = [answer, direction === "duplex", new Map<object, Load>()];
    for (const link of links) {
      const own = rowsOfLink(answer?.links ?? [], link.index, this.isDuplex, [link.from, link.to]);
      if (own.length === 0 || isDown(link)) continue;
      const blocking = worst(own.flatMap((row) => Object.values(row.blocking ?? {})));
      this.loads.set(link.entry, { utilisation: worst(own.map((row) => row.utilisation)), blocking });
    }
    this.drawLegend();
  }

  drawLegend(): void {
    const [measure, { answer }] = [this.choice.value, this];
    const values = [...this.loads.values()].flatMap((load) => load[measure] ?? []);
    this.ramp = values.length > 0 ? fittedRamp(values, measure === "blocking" ? 0 : 0.1, titles[measure]) : undefined;
    const notes = [
      `By ${measure === "blocking" ? answer?.linkBlockingSource : answer?.source}`,
      answer?.solution?.other_fixed_points?.length && "The first of several solutions",
      this.isDuplex && "The worse direction of each link",
    ];
    this.note = this.ramp ? notes.filter(Boolean).join(". ") : answer ? `Grey: ${answer.source} gives no ${measure} by link` : "Grey: no result";
    const legend = this.drawnRamp();
    const image = legend && sheet(legendWidth, legendHeight, legend);
    image?.setAttribute("aria-label", `${titles[measure]}: darker links have more`);
    this.legend.replaceChildren(...(image ? [image] : []), html("span", {}, this.note));
  }

  drawnRamp(): SVGElement | undefined {
    return this.ramp?.legend();
  }

  colour({ entry }: Link): string {
    return this.ramp?.colour(this.loads.get(entry)?.[this.choice.value] ?? null) ?? "#bbb";
  }

  words({ entry }: Link): string[] {
    return measures.flatMap((measure) => {
      const value = this.loads.get(entry)?.[measure];
      const isOther = measure === "blocking" && this.answer?.simulation;
      return value == null ? [] : `${titles[measure].toLowerCase()} ${percent(value)}${isOther ? " (approximate)" : ""}`;
    });
  }
}
