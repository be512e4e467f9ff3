import { type Look, type Table, toCsv } from "../data/table";
import { type Cell, count, display, displayPercent } from "../data/text";
import { button, downloadButton } from "./controls";
import { html } from "./dom";
import { filtered, sorted } from "./rows";

const pageSize = 20;

// Tables come and go, so the window has one listener for them all.
for (const type of ["beforeprint", "afterprint"]) {
  addEventListener(type, () =>
    document.querySelectorAll("[data-table]").forEach((one) => one.dispatchEvent(new Event(type))),
  );
}

/** A paged table to sort and filter. With `open`, each row gets a button that passes on its index in `data`. */
export function table(name: string, title: string, data: Table, open?: (index: number) => void): HTMLElement {
  let order = data.rows;
  let shown = order;
  let page = 0;
  const aligned = data.columns.map((column, c) => ({
    class: `${data.rows.some((row) => typeof row[c] === "string") ? "" : "number"}${data.looks?.get(column)?.minor ? " minor" : ""}`,
  }));
  const looks = data.columns.map(
    (column): Look =>
      data.looks?.get(column) ?? {
        heading: data.errors?.get(column) ?? column,
        format: data.errors?.has(column) ? displayPercent : display,
      },
  );
  const headings = looks.map(({ heading }) => heading);
  // A scenario without classes has one, called "default", which is not worth a column.
  const isShown = data.columns.map((column, c) => column !== "class" || data.rows.some((row) => row[c] !== "default"));
  const body = html("tbody");
  const position = html("span", { role: "status" });
  const filter = html("input", { type: "search", placeholder: "text, or column>0.01" });
  const previous = button("Previous", () => show(page - 1));
  const next = button("Next", () => show(page + 1));

  function line(row: Cell[]): HTMLElement {
    const opener =
      open &&
      html(
        "td",
        {},
        button("Show", () => open(data.rows.indexOf(row))),
      );
    const cells = row.map((cell, c) => isShown[c] && html("td", aligned[c], looks[c]?.format(cell)));
    return html("tr", {}, ...cells, opener);
  }

  function show(wanted: number, whole = false) {
    const last = Math.max(0, Math.ceil(shown.length / pageSize) - 1);
    page = Math.max(0, Math.min(wanted, last));
    const first = whole ? 0 : page * pageSize;
    const rows = whole ? shown : shown.slice(first, first + pageSize);
    body.replaceChildren(...rows.map(line));
    position.textContent = rows.length
      ? `${first + 1}–${first + rows.length} of ${count(shown.length, "row")}`
      : "No rows";
    position.classList.toggle("complete", rows.length === data.rows.length);
    // A disabled button would lose the keyboard's focus.
    previous.setAttribute("aria-disabled", String(page === 0));
    next.setAttribute("aria-disabled", String(page === last));
    previous.hidden = next.hidden = last === 0;
  }

  function refilter() {
    shown = filtered({ columns: headings, rows: order }, filter.value);
    show(0);
  }

  const headers = headings.map((column, c) => {
    const sort = () => {
      const descending = header.getAttribute("aria-sort") === "ascending";
      for (const other of headers) other.removeAttribute("aria-sort");
      header.setAttribute("aria-sort", descending ? "descending" : "ascending");
      order = sorted(data.rows, c, descending ? -1 : 1);
      refilter();
    };
    const header: HTMLElement = html("th", { scope: "col", ...aligned[c] }, button(column, sort));
    return header;
  });
  filter.addEventListener("input", refilter);
  show(0);

  const head = html("thead", {}, html("tr", {}, ...headers.filter((_, c) => isShown[c]), open && html("td")));
  const csv = downloadButton("CSV", `${name}.csv`, "text/csv", () => toCsv(data));
  const more =
    looks.some(({ minor }) => minor) && html("label", {}, html("input", { type: "checkbox" }), "All columns");
  const section = html(
    "section",
    { "data-table": name },
    html("div", { class: "bar" }, html("h3", {}, title), more, html("label", {}, "Filter", filter), csv),
    html("div", { class: "scroll" }, html("table", { "aria-label": title }, head, body)),
    html("div", { class: "controls" }, position, previous, next),
  );
  if (more) more.addEventListener("change", () => section.classList.toggle("all-columns"));
  section.addEventListener("beforeprint", () => show(page, shown.length <= (data.printed ?? 100)));
  section.addEventListener("afterprint", () => show(page));
  return section;
}
