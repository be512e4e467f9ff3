import { html } from "../../ui/dom";

/** Views of which one shows at a time, and their tabs. A view gets the event `shown` when it appears. */
export class Views<Name extends string> {
  readonly tabs = html("div", { class: "shell-tabs", role: "tablist", "aria-label": "Views" });
  readonly panels = html("main", { class: "shell-views" });
  private readonly views: { name: Name; tab: HTMLElement; panel: HTMLElement }[];

  constructor(panels: Record<Name, HTMLElement>) {
    this.views = (Object.keys(panels) as Name[]).map((name, index) => {
      const panel = panels[name];
      panel.role = "tabpanel";
      panel.ariaLabel = `${name} view`;
      const tab = html("button", { type: "button", role: "tab" }, name);
      tab.addEventListener("click", () => this.show(name));
      tab.addEventListener("keydown", ({ key }) => {
        const step = key === "ArrowRight" ? 1 : key === "ArrowLeft" ? -1 : 0;
        const next = this.views.at((index + step) % this.views.length);
        if (step !== 0 && next) this.show(next.name, true);
      });
      this.tabs.append(tab);
      this.panels.append(panel);
      return { name, tab, panel };
    });
  }

  show(chosen: Name, focus = false): void {
    for (const { name, tab, panel } of this.views) {
      panel.hidden = name !== chosen;
      tab.ariaSelected = String(name === chosen);
      tab.tabIndex = name === chosen ? 0 : -1;
      if (name !== chosen) continue;
      if (focus) tab.focus();
      panel.dispatchEvent(new Event("shown"));
    }
  }
}
