// Findings as a table for a terminal, as CSV and as JSON.
#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <ostream>
#include <sstream>

#include "compare/comparison/undefined.hpp"
#include "compare/output/table_parts.hpp"
#include "compare/output/writers/csv_writer.hpp"
#include "compare/output/writers/json_writer.hpp"
#include "compare/output/writers/text_table.hpp"
#include "lossnet/export.hpp"
#include "lossnet/names.hpp"
#include "planning/findings/findings.hpp"

namespace lossnet::planning {
namespace {

std::string_view status_name(Status status) {
  constexpr std::array kNames{"done", "not-converged", "unmet", "interrupted"};
  return kNames.at(static_cast<std::size_t>(status));
}

void put_cell(CsvWriter& csv, const Cell& cell) {
  if (const auto* text = std::get_if<std::string>(&cell)) {
    csv.name(*text);
  } else if (const auto* number = std::get_if<double>(&cell)) {
    csv.number(*number);
  } else if (const auto* whole = std::get_if<std::int64_t>(&cell)) {
    csv.integer(*whole);
  } else if (const auto* flag = std::get_if<bool>(&cell)) {
    csv.boolean(*flag);
  } else {
    csv.skip();
  }
}

// The findings' sentences, and then one on their trust.
std::vector<std::string> summary_of(const Findings& findings) {
  std::vector<std::string> summary = findings.summary;
  if (findings.trust) summary.push_back(trust_sentence("the blocking", *findings.trust));
  return summary;
}

// Every row ends with the trust and the status, so that a script which reads only CSV sees them.
void write_listing_csv(std::ostream& out, const Listing& listing, const Findings& findings) {
  std::string header;
  for (const Column& column : listing.columns) {
    header += column.member.empty() ? column.name : csv_cell(column.name + '_' + column.member);
    header += ',';
  }
  CsvWriter csv(out, header + (findings.trust ? "trust,run_status" : "run_status"));
  for (const std::vector<Cell>& row : listing.rows) {
    for (const Cell& cell : row) put_cell(csv, cell);
    if (findings.trust) csv.word(name_of(*findings.trust));
    csv.word(status_name(findings.status)).end_row();
  }
}

void write_findings_csv(std::ostream& out, const Findings& findings, std::string_view rows) {
  std::vector<std::string_view> names;
  names.reserve(findings.listings.size() + 1);
  for (const Listing& listing : findings.listings) names.emplace_back(listing.name);
  names.emplace_back("summary");
  const std::size_t chosen = rows.empty() ? 0 : find_name("listing", rows, names);
  if (chosen < findings.listings.size()) {
    write_listing_csv(out, findings.listings[chosen], findings);
    return;
  }
  Listing summary{"summary", "", {}, kAllRows, {{}}};
  for (const Field& field : findings.fields) {
    summary.columns.push_back({field.name});
    summary.rows[0].push_back(field.value);
  }
  write_listing_csv(out, summary, findings);
}

void put_cell(JsonWriter& json, std::string_view key, const Cell& cell) {
  if (const auto* text = std::get_if<std::string>(&cell)) {
    json.text(key, *text);
  } else if (const auto* whole = std::get_if<std::int64_t>(&cell)) {
    json.integer(key, *whole);
  } else if (const auto* flag = std::get_if<bool>(&cell)) {
    json.boolean(key, *flag);
  } else {
    const auto* number = std::get_if<double>(&cell);
    json.number(key, number != nullptr ? *number : kUndefined);
  }
}

void put_row(JsonWriter& json, const std::vector<Column>& columns, const std::vector<Cell>& row) {
  for (std::size_t c = 0; c < columns.size();) {
    const std::string& name = columns[c].name;
    if (columns[c].member.empty()) {
      put_cell(json, name, row.at(c++));
      continue;
    }
    json.object(name, JsonWriter::Layout::one_line, [&] {
      for (; c < columns.size() && columns[c].name == name; ++c) {
        put_cell(json, columns[c].member, row.at(c));
      }
    });
  }
}

void put_axis(JsonWriter& json, std::string_view key, const Axis& axis) {
  constexpr std::array kScales{"linear", "whole", "log", "category"};
  json.object(key, JsonWriter::Layout::one_line, [&] {
    json.text("title", axis.title);
    json.text("scale", kScales.at(static_cast<std::size_t>(axis.scale)));
    if (axis.reach) json.number("reach", *axis.reach);
  });
}

void put_curve(JsonWriter& json, const Curve& curve) {
  json.text("label", curve.label);
  json.objects("marks", curve.marks.size(), [&](std::size_t m) {
    const Mark& mark = curve.marks[m];
    if (!mark.name.empty()) json.text("name", mark.name);
    json.number("x", mark.x);
    json.number("y", mark.y);
    if (!mark.interval) return;
    json.number("low", mark.interval->low);
    json.number("high", mark.interval->high);
  });
}

void put_figure(JsonWriter& json, const Figure& figure) {
  json.text("name", figure.name);
  json.text("title", figure.title);
  json.text("caption", figure.caption);
  put_axis(json, "x", figure.x);
  put_axis(json, "y", figure.y);
  json.boolean("lines", figure.lines);
  if (figure.level) {
    json.number("level", *figure.level);
    json.text("level_label", figure.level_label);
  }
  json.objects(
      "curves", figure.curves.size(), [&](std::size_t c) { put_curve(json, figure.curves[c]); },
      JsonWriter::Layout::lines);
}

void put_network(JsonWriter& json, const Scenario& scenario) {
  const std::vector<Node>& nodes = scenario.nodes();
  const std::vector<Link>& links = scenario.links();
  json.boolean("directed", scenario.spec().directed);
  json.boolean("duplex",
               links.size() > 1 && scenario.field_of_link(0) == scenario.field_of_link(1));
  json.objects("nodes", nodes.size(), [&](std::size_t i) {
    const Node& node = nodes[i];
    json.text("name", node.name);
    if (node.x) json.number("x", *node.x);
    if (node.y) json.number("y", *node.y);
  });
  json.objects("links", links.size(), [&](std::size_t j) {
    json.text("from", nodes[links[j].from].name);
    json.text("to", nodes[links[j].to].name);
    if (!links[j].name.empty()) json.text("name", links[j].name);
  });
}

void put_view(JsonWriter& json, const Findings& findings) {
  json.text("title", findings.title);
  const std::vector<std::string> summary = summary_of(findings);
  json.values("summary", summary.size(), [&](std::size_t i) { json.text({}, summary[i]); });
  json.objects("listings", findings.listings.size(), [&](std::size_t i) {
    json.text("name", findings.listings[i].name);
    json.text("title", findings.listings[i].title);
  });
  json.objects(
      "figures", findings.figures.size(),
      [&](std::size_t i) { put_figure(json, findings.figures[i]); }, JsonWriter::Layout::lines);
  if (!findings.network) return;
  const Scenario& network = *findings.network;
  json.object("network", JsonWriter::Layout::lines, [&] { put_network(json, network); });
}

void write_findings_json(std::ostream& out, const Findings& findings) {
  JsonWriter json(out, findings.warnings);
  json.text("command", findings.command);
  json.text("status", status_name(findings.status));
  if (findings.trust) json.text("trust", name_of(*findings.trust));
  for (const Field& field : findings.fields) put_cell(json, field.name, field.value);
  for (const Listing& listing : findings.listings) {
    json.objects(listing.name, listing.rows.size(),
                 [&](std::size_t r) { put_row(json, listing.columns, listing.rows[r]); });
  }
  json.object("view", JsonWriter::Layout::lines, [&] { put_view(json, findings); });
  json.finish();
}

std::string show_cell(const Cell& cell, const Column& column) {
  if (const auto* text = std::get_if<std::string>(&cell)) return *text;
  if (const auto* whole = std::get_if<std::int64_t>(&cell)) return std::to_string(*whole);
  if (const auto* flag = std::get_if<bool>(&cell)) return *flag ? "yes" : "no";
  if (const auto* bound = std::get_if<UpperBound>(&cell))
    return '<' + show_cell(bound->high, column);
  const auto* number = std::get_if<double>(&cell);
  if (number == nullptr || std::isnan(*number)) return "-";
  if (!column.percent.empty()) return fmt::format("{:.3g}%", 100 * *number);
  const double size = std::abs(*number);
  if (size >= 1e4 && size < 1e9) return fmt::format("{:.0f}", *number);
  if (size > 0 && size < 1e-3) return fmt::format("{:.2e}", *number);
  return fmt::format("{:.4g}", size == 0 ? 0 : *number);
}

using ColumnList = std::vector<std::size_t>;

enum class Fit {
  plain,
  folded,  // with each long name on two lines
  part,    // the same, and with the row's number first
};

// A group of columns by class has its name on a line above theirs, which keeps them narrow.
TextTable table_of_columns(const Listing& listing, const ColumnList& used, std::size_t text_columns,
                           std::size_t rows, Fit fit) {
  const bool numbered = fit == Fit::part;
  Cells groups(numbered ? 1 : 0, " ");
  Cells header(groups.size(), "row");
  const Column* last = nullptr;
  for (const std::size_t c : used) {
    const Column& column = listing.columns[c];
    const std::string& name = column.percent.empty() ? column.name : column.percent;
    const std::size_t fold = fit == Fit::plain ? std::string::npos : name.rfind('_');
    // The unnamed class is not shown if it is the only one.
    const bool alone = std::ranges::count(listing.columns, column.name, &Column::name) == 1;
    if (!column.member.empty() && !(alone && column.member == TrafficClass{}.name)) {
      groups.push_back(last != nullptr && last->name == column.name ? "" : column.name);
      header.push_back(column.member);
    } else {
      groups.push_back(fold == std::string::npos ? " " : name.substr(0, fold));
      header.push_back(name.substr(fold + 1));
    }
    last = &column;
  }
  const auto row = [&listing, used, numbered](std::size_t r) {
    Cells cells(numbered ? 1 : 0, std::to_string(r + 1));
    for (const auto c : used) cells.push_back(show_cell(listing.rows[r].at(c), listing.columns[c]));
    return cells;
  };
  TextTable table(header, text_columns + (numbered ? 1 : 0), rows, row);
  table.set_groups(std::move(groups));
  return table;
}

// Each part has the row's number and the leading names. It ends between groups where it can.
void write_in_parts(std::ostream& out, const Listing& listing, const ColumnList& used,
                    std::ptrdiff_t names, std::size_t rows) {
  for (auto first = used.begin() + names; first != used.end();) {
    const auto part = [&](ColumnList::const_iterator last) {
      ColumnList columns(used.begin(), used.begin() + names);
      columns.insert(columns.end(), first, last);
      return table_of_columns(listing, columns, names, rows, Fit::part);
    };
    auto end = first + 1;
    while (end != used.end() && part(end + 1).fits()) ++end;
    const auto in_cut_group = [&](std::size_t c) {
      return end != used.end() && listing.columns[c].name == listing.columns[*end].name;
    };
    if (!in_cut_group(*first)) end = std::find_if(first, end, in_cut_group);
    part(end).write(out);
    first = end;
    if (first != used.end()) out << '\n';
  }
}

void write_listing_table(std::ostream& out, const Listing& listing, bool all) {
  ColumnList used;
  for (std::size_t c = 0; c < listing.columns.size(); ++c) {
    if (listing.columns[c].in_table) used.push_back(c);
  }
  const auto is_number = [&](std::size_t c) {
    return !std::holds_alternative<std::string>(listing.rows[0].at(c));
  };
  const auto numbers = std::ranges::find_if(used, is_number);
  const std::ptrdiff_t names = numbers - used.begin();
  const std::size_t rows = all ? listing.rows.size() : std::min(listing.shown, listing.rows.size());

  out << '\n';
  write_paragraph(out, printable(listing.title));
  TextTable whole = table_of_columns(listing, used, names, rows, Fit::plain);
  if (!whole.fits()) whole = table_of_columns(listing, used, names, rows, Fit::folded);
  // Parts are no help if the names leave room for hardly a number.
  constexpr std::ptrdiff_t kFewest = 2;
  if (whole.fits() || used.end() - numbers <= kFewest ||
      !table_of_columns(listing, {used.begin(), numbers + kFewest}, names, rows, Fit::part)
           .fits()) {
    whole.write(out);
  } else {
    write_in_parts(out, listing, used, names, rows);
  }
  if (rows == listing.rows.size()) return;
  out << fmt::format("and {} more; --all lists them\n", show_count(listing.rows.size() - rows));
}

void write_findings_table(std::ostream& out, const Findings& findings, bool all) {
  if (findings.status == Status::interrupted) {
    out << "Interrupted; this is what was found so far.\n";
  }
  for (const std::string& sentence : summary_of(findings))
    write_paragraph(out, printable(sentence));
  for (const Listing& listing : findings.listings) {
    if (!listing.rows.empty() && (all || listing.shown > 0)) write_listing_table(out, listing, all);
  }
}

}  // namespace

std::vector<Column> columns_of(std::string_view names) {
  std::vector<Column> columns;
  std::istringstream words{std::string(names)};
  for (std::string name; words >> name;) columns.push_back({name});
  return columns;
}

void write_findings(std::ostream& out, const Findings& findings, const OutputOptions& options,
                    std::string_view rows) {
  if (options.format == Format::table) {
    write_findings_table(out, findings, options.all);
  } else if (options.format == Format::csv) {
    write_findings_csv(out, findings, rows);
  } else {
    write_findings_json(out, findings);
  }
}

}  // namespace lossnet::planning
