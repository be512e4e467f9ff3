#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <ostream>

#include "lossnet/names.hpp"
#include "src/output/text_table.hpp"
#include "src/planning/findings_formats.hpp"

namespace lossnet::planning {
namespace {

std::string show_cell(const Cell& cell) {
  if (const auto* text = std::get_if<std::string>(&cell)) return *text;
  if (const auto* whole = std::get_if<std::int64_t>(&cell)) return std::to_string(*whole);
  if (const auto* flag = std::get_if<bool>(&cell)) return *flag ? "yes" : "no";
  const auto* number = std::get_if<double>(&cell);
  if (number == nullptr || std::isnan(*number)) return "-";
  const double size = std::abs(*number);
  if (size >= 1e4 && size < 1e9) return fmt::format("{:.0f}", *number);
  if (size > 0 && size < 1e-3) return fmt::format("{:.2e}", *number);
  return fmt::format("{:.4g}", size == 0 ? 0 : *number);
}

// A group of columns by class has its name on a line above theirs, which keeps them narrow.
void write_listing_table(std::ostream& out, const Listing& listing, bool all) {
  std::vector<std::size_t> used;
  Cells above;
  Cells header;
  for (std::size_t c = 0; c < listing.columns.size(); ++c) {
    const Column& column = listing.columns[c];
    if (!column.for_people) continue;
    const bool opens = used.empty() || listing.columns[used.back()].name != column.name;
    above.push_back(opens && !column.member.empty() ? column.name : "");
    header.push_back(column.member.empty() ? column.name : column.member);
    used.push_back(c);
  }
  const auto is_number = [&](std::size_t c) {
    return !std::holds_alternative<std::string>(listing.rows[0].at(c));
  };
  const auto text_columns =
      static_cast<std::size_t>(std::find_if(used.begin(), used.end(), is_number) - used.begin());
  const std::size_t rows = all ? listing.rows.size() : std::min(listing.shown, listing.rows.size());
  const std::size_t extra = above == Cells(above.size()) ? 0 : 1;

  out << '\n';
  write_paragraph(out, printable(listing.title));
  TextTable(extra == 0 ? header : above, text_columns, rows + extra, [&](std::size_t r) {
    if (r < extra) return header;
    Cells cells;
    cells.reserve(used.size());
    for (const std::size_t c : used) cells.push_back(show_cell(listing.rows[r - extra].at(c)));
    return cells;
  }).write(out);
  if (rows == listing.rows.size()) return;
  out << fmt::format("and {} more; --all lists them\n", show_count(listing.rows.size() - rows));
}

}  // namespace

void write_findings_table(std::ostream& out, const Findings& findings, bool all) {
  if (findings.status == Status::interrupted)
    out << "Interrupted; this is what was found so far.\n";
  for (const std::string& sentence : findings.summary) write_paragraph(out, printable(sentence));
  for (const Listing& listing : findings.listings) {
    if (!listing.rows.empty() && (all || listing.shown > 0)) write_listing_table(out, listing, all);
  }
}

}  // namespace lossnet::planning
