import type { Core, SingularElementArgument } from "cytoscape";
import type { Point } from "./arrange";
import { placeLabels } from "./labels";
import { styleAt } from "./style";

const margin = 24;
const closestFit = 4;
const smallestMark = 0.42;

/** Pans and zooms. Marks keep a readable size on the screen, so zooming in parts nodes that lie close. */
export class Viewport {
  private look = "";
  private timer = 0;
  /** The canvas length of a pixel of a mark, or 0 while marks are too small for labels. */
  private unit = 0;
  /** True until the user pans, zooms or draws: till then the network is fitted to each new size. */
  private fitting = true;
  /** True once the user has panned or zoomed: till then a new size of the window fits the network again. */
  private moved = false;

  constructor(
    private readonly cy: Core,
    container: HTMLElement,
  ) {
    this.restyle();
    cy.on("zoom", () => {
      clearTimeout(this.timer);
      this.timer = setTimeout(() => this.restyle(), 120);
    });
    // A listener that gave false would stop the browser's event.
    cy.on("tapstart scrollzoom pinchzoom", () => void (this.fitting = false));
    cy.on("dragpan scrollzoom pinchzoom", () => void (this.moved = true));
    addEventListener("resize", () => (this.fitting ||= !this.moved));
    new ResizeObserver(() => {
      cy.resize();
      if (this.fitting) this.fit();
    }).observe(container);
  }

  get centre(): Point {
    const { x1, y1, w, h } = this.cy.extent();
    return { x: x1 + w / 2, y: y1 + h / 2 };
  }

  fit(): void {
    const { cy } = this;
    [this.fitting, this.moved] = [true, false];
    if (cy.width() <= 2 * margin || cy.height() <= 2 * margin) return;
    if (cy.nodes().empty()) cy.viewport({ zoom: 1, pan: { x: 0, y: cy.height() } });
    // The size of the marks depends on the zoom, and the zoom on their size.
    for (let pass = 0; pass < 3; pass++) {
      cy.fit(cy.nodes(), margin);
      if (cy.zoom() > closestFit) cy.zoom(closestFit).center(cy.nodes());
      this.restyle();
    }
  }

  zoomBy(factor: number): void {
    [this.fitting, this.moved] = [false, true];
    this.cy.zoom({ level: this.cy.zoom() * factor, position: this.centre });
  }

  /** Pans to an element that is out of sight. */
  reveal(element: SingularElementArgument): void {
    const { x1, y1, w, h } = element.renderedBoundingBox();
    if (x1 + w > 16 && y1 + h > 16 && x1 < this.cy.width() - 16 && y1 < this.cy.height() - 16) return;
    const shift = (at: number, size: number) => Math.max(margin, Math.min(size - margin, at)) - at;
    const by = { x: shift(x1 + w / 2, this.cy.width()), y: shift(y1 + h / 2, this.cy.height()) };
    if (this.cy.width() > 2 * margin) this.cy.panBy(by);
  }

  private restyle(): void {
    const zoom = 1.2 ** Math.round(Math.log(this.cy.zoom()) / Math.log(1.2));
    const crowded = this.cy.nodes().length > 60;
    const size = Math.max(crowded ? smallestMark : 0.9, Math.min(1, 1.5 * zoom));
    const look = `${size / zoom} ${size > 0.7}`;
    if (look !== this.look) this.cy.style(styleAt(size / zoom, size > 0.7));
    this.look = look;
    this.unit = size > 0.7 ? size / zoom : 0;
    this.placeLabels();
  }

  placeLabels(): void {
    placeLabels(this.cy, this.unit * this.cy.zoom());
  }
}
