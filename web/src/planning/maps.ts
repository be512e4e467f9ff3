// What the maps of a design and of failures say about each link and node.
import { interpolateYlOrRd, max, pairs, scaleLinear } from "d3";
import type { Result, Value, ViewNetwork } from "../data/result";
import { displayPercent, isBound } from "../data/text";
import { drawMap, type MapLink, type Pen } from "../network/map";
import type { Drawing } from "../ui/figure";
import { elementNames, estimateOf, listingTable, numberOf, type Row, rowsOf } from "./listings";
import { amount, signed } from "./words";

const plain: Pen = { colour: "#a8a8a8", width: 1.5 };
const larger: Pen = { colour: "#d55e00", width: 3 };
const smaller: Pen = { colour: "#0072b2", width: 3, dash: "7 3" };
const cutting: Pen = { colour: "#4b0082", width: 5, dash: "7 3" };

const endsOf = (row: Row) => ({ from: String(row.from), to: String(row.to) });

export function designMap(result: Result, network: ViewNetwork): Drawing {
  const rows = rowsOf(result, "links");
  const names = elementNames(result, rows);
  const most = max(rows, (row) => Math.abs(Number(row.change))) || 1;
  const links = rows.map((row, j): MapLink => {
    const change = numberOf(row.change) ?? 0;
    const [present, proposed] = [amount(numberOf(row.present)), amount(numberOf(row.capacity))];
    const text = change === 0 ? proposed : `${present} → ${proposed}`;
    const pen = change === 0 ? plain : { ...(change > 0 ? larger : smaller), width: 2 + (4 * Math.abs(change)) / most };
    const title = `${names[j]}: ${text}${change === 0 ? "" : ` (${signed(change)})`}`;
    return { ...endsOf(row), pen, text, title, weight: Math.abs(change) };
  });
  const kinds: [string, Pen][] = [
    ["more capacity", larger],
    ["less capacity", smaller],
    ["no change", plain],
  ];
  const keys = kinds.filter(([, { colour }]) => links.some(({ pen }) => pen.colour === colour));
  const caption = "A label gives present → proposed capacity, and a thicker line is a larger change.";
  return {
    ...drawMap(network, { links, keys, caption, directed: network.directed }),
    data: () => listingTable(result, "links"),
  };
}

function blockingOf(row: Row): Value {
  const estimate = estimateOf(row, "blocking");
  return isBound(estimate) ? estimate.high : numberOf(estimate);
}

/** Colours each link, or each node, by the network's blocking while it is out of service. */
export function failureMap(result: Result, network: ViewNetwork): Drawing {
  const rows = rowsOf(result, "failures");
  const names = elementNames(result, rows);
  const ofNodes = rows.some((row) => row.to == null);
  // A node always takes its own traffic with it.
  const cuts = (row: Row) => !ofNodes && Boolean(row.disconnected);
  const connected = rows.filter((row) => !cuts(row)).flatMap((row) => blockingOf(row) ?? []);
  const ticks = scaleLinear([Math.min(...connected), Math.max(...connected)], [0, 1])
    .nice(4)
    .ticks(4);
  const bands = pairs(ticks.length === 1 ? [...ticks, ...ticks] : ticks).map(([low, high], i, all) => {
    const share = (i + 1) / all.length;
    const text = low === high ? displayPercent(low) : `${displayPercent(low)} to ${displayPercent(high)}`;
    return { high, text, pen: { colour: interpolateYlOrRd(0.2 + 0.75 * share), width: 1.5 + 4 * share } };
  });
  const parts = rows.map((row, j) => {
    const blocking = blockingOf(row);
    const band = blocking === null ? undefined : (bands.find(({ high }) => blocking <= high) ?? bands.at(-1));
    const text = displayPercent(estimateOf(row, "blocking"));
    return {
      pen: cuts(row) ? cutting : (band?.pen ?? plain),
      text,
      title: `${names[j]}: ${text}`,
      weight: blocking ?? 0,
    };
  });
  const keys = bands.map(({ text, pen }): [string, Pen] => [text, pen]);
  if (parts.some(({ pen }) => pen === cutting)) keys.push(["cuts off some traffic", cutting]);
  if (parts.some(({ pen }) => pen === plain)) keys.push(["no estimate", plain]);
  const caption = `Colours and labels give the share of all calls that is lost while that ${ofNodes ? "node" : "link"} is out of service.`;
  const content = ofNodes
    ? {
        links: network.links.map((link) => ({
          ...link,
          pen: plain,
          text: "",
          title: `${link.from} – ${link.to}`,
          weight: 0,
        })),
        nodes: new Map(parts.map((part, i) => [names[i] ?? "", part])),
        directed: network.directed,
      }
    : {
        links: parts.map((part, j) => ({ ...endsOf(rows[j] ?? {}), ...part })),
        directed: network.directed && !network.duplex,
      };
  return { ...drawMap(network, { ...content, keys, caption }), data: () => listingTable(result, "failures") };
}
