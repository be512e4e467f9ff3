import {
  symbolCircle,
  symbolCross,
  symbolDiamond,
  symbolSquare,
  symbolStar,
  symbolTriangle,
  type SymbolType,
} from "d3";
import { type Method, simulated } from "../data/methods";

export type Shape = (typeof shapes)[number];
export interface Style {
  colour: string;
  shape: Shape;
  dash: string;
  filled: boolean;
}

// Okabe and Ito's colours, less the yellow, which is faint on white.
const colours = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000"];
const shapes = ["square", "triangle", "diamond", "star", "bowTie", "cross", "circle"] as const;
const dashes = ["6 3", "1.5 2.5", "8 2.5 1.5 2.5", "12 3", "3 3", "8 2 1.5 2 1.5 2", "none"];
export const styleCount = colours.length;

/** The same shapes as in the figures of cli/figures/pen.cpp. */
export const symbols: Record<Shape, SymbolType> = {
  circle: symbolCircle,
  cross: symbolCross,
  diamond: symbolDiamond,
  square: symbolSquare,
  star: symbolStar,
  triangle: symbolTriangle,
  bowTie: {
    draw(context, size) {
      const r = Math.sqrt(size / Math.PI);
      context.moveTo(-1.1 * r, -r);
      context.lineTo(1.1 * r, r);
      context.lineTo(1.1 * r, -r);
      context.lineTo(-1.1 * r, r);
      context.closePath();
    },
  },
};

/**
 * Styles differ in shape and dash as well as in colour, so they stay apart in grey. Beyond `styleCount` the colours
 * return with other shapes and dashes, so that the first 49 styles all differ.
 */
export function nthStyle(n: number): Style {
  const round = Math.floor(n / styleCount);
  return {
    colour: colours[n % styleCount] ?? "#000",
    shape: shapes[(n + round) % styleCount] ?? "circle",
    dash: dashes[(n + 2 * round) % styleCount] ?? "none",
    filled: false,
  };
}

// The methods in the order of their styles. One that is not listed joins when the page first draws it.
let families: string[] = [];

/** Takes the program's table of methods, so that each looks the same in every report and figure. */
export function styleMethods(names: string[]): void {
  families = [...names, "hybrid"];
}

export function methodStyle({ family, isSecond }: Pick<Method, "family" | "isSecond">): Style {
  if (family === simulated) return { ...nthStyle(styleCount - 1), filled: true };
  if (!families.includes(family)) families.push(family);
  const place = families.indexOf(family);
  // Black, the last colour of each round, is kept for the simulation.
  const style = nthStyle(place + Math.floor(place / (styleCount - 1)));
  return isSecond ? { ...style, shape: "cross", dash: `1 6 ${style.dash} 1 6`, filled: true } : style;
}

/** The mark of an upper bound: a bar that lies at it, with a triangle that points to smaller values. */
export function boundSymbol(axis: "x" | "y"): SymbolType {
  return {
    draw(context, size) {
      const r = Math.sqrt(size / Math.PI);
      const at = (aside: number, ahead: number): [number, number] =>
        axis === "y" ? [r * aside, r * ahead] : [-r * ahead, r * aside];
      context.moveTo(...at(-1.7, 0));
      context.lineTo(...at(1.7, 0));
      context.moveTo(...at(-1, 0));
      context.lineTo(...at(0, 2));
      context.lineTo(...at(1, 0));
    },
  };
}
