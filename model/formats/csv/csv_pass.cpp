#include "formats/csv/csv_pass.hpp"

#include <fmt/format.h>

#include "formats/csv/csv_numbers.hpp"
#include "formats/csv/csv_reader.hpp"
#include "formats/text_file.hpp"
#include "lossnet/names.hpp"
#include "src/limits.hpp"

namespace lossnet::formats {

std::string shown_cell(std::string_view text) {
  std::size_t end = 40;
  if (text.size() <= end) return fmt::format("\"{}\"", text);
  while (end > 0 && (text[end] & 0xC0) == 0x80) --end;  // not inside a character
  return fmt::format("\"{}...\"", text.substr(0, end));
}

CsvPass::CsvPass(const CsvLayout& layout, const std::filesystem::path& file)
    : layout_(layout), file_(file), rows_(layout.body), row_(layout.header) {
  if (!row_.problem.empty()) fail(row_.problem);
}

void CsvPass::start_second() {
  if (links_ + demands_ == 0) {
    throw error_at(file_, layout_.header.line, "there are no links or demands below this header");
  }
  is_second_ = true;
  rows_ = layout_.body;
  row_ = layout_.header;
  network_.links.reserve(links_);
  network_.demands.reserve(demands_);
}

RawNetwork CsvPass::finish() && { return std::move(network_); }

bool CsvPass::next_row() {
  if (!rows_.next(row_)) return false;
  if (!row_.problem.empty()) fail(row_.problem);
  if (row_.cells.size() > layout_.header.cells.size()) {
    fail(
        fmt::format("the row has {} cells, but the header has {}; a number or name that holds "
                    "the separator needs quotes",
                    row_.cells.size(), layout_.header.cells.size()));
  }
  return true;
}

void CsvPass::fail(std::string_view cause) const { throw error_at(file_, row_.line, cause); }

double CsvPass::number(std::size_t column) {
  const std::string_view text = row_.at(column).value();
  const CsvNumber number = parse_csv_number(text);
  double value = number.with_point.value_or(number.with_comma.value_or(-1));
  if (value < 0) {
    fail(fmt::format("the column {} needs a number of at least 0, but has {}",
                     shown_cell(layout_.header.at(column).text), shown_cell(text)));
  }
  if (layout_.separator == ',' && text.size() == 3 && text[0] == '0' &&
      text.find_first_not_of("0123456789") == std::string_view::npos) {
    fail(
        fmt::format("{} looks like the end of a number that a comma has split; leave the comma out",
                    shown_cell(text)));
  }
  saw_point_ = saw_point_ || !number.with_comma;
  saw_comma_ = saw_comma_ || !number.with_point;
  if (is_second_ && number.is_ambiguous() && has_decimal_comma(text)) {
    value = number.with_comma.value_or(value);
  }
  return value;
}

bool CsvPass::has_decimal_comma(std::string_view ambiguous) {
  const bool has_comma = ambiguous.find(',') != std::string_view::npos;
  // Where commas separate the cells, a point is a decimal point unless a number says otherwise.
  const bool presume_point = layout_.separator == ',' && !has_comma && !saw_comma_;
  const auto whole = [&] {
    std::string digits(ambiguous);
    std::erase(digits, has_comma ? ',' : '.');
    return digits;
  };
  if (saw_point_ == saw_comma_ && !presume_point) {
    fail(
        fmt::format("{0} is ambiguous, as the file's other numbers do not settle whether it has "
                    "decimal points or commas; write {1} for the whole number, or {0}0",
                    ambiguous, whole()));
  }
  const bool marks_thousands = has_comma != saw_comma_;
  if (!noted_mark_ && (marks_thousands || saw_point_ == saw_comma_)) {
    noted_mark_ = true;
    note(marks_thousands
             ? fmt::format("read {} on line {} as {}, since other numbers have decimal {}",
                           ambiguous, row_.line, whole(), saw_comma_ ? "commas" : "points")
             : fmt::format("took the point in {} on line {} for a decimal point", ambiguous,
                           row_.line));
  }
  return saw_comma_;
}

void CsvPass::check_names(std::initializer_list<CsvCell> cells) {
  for (const CsvCell& cell : cells) {
    if (!is_second_) {
      count(name_bytes_, cell.text.size(), kCsvNameBytes, "bytes of names");
    } else if (!noted_padding_ && cell.value().size() != cell.text.size()) {
      noted_padding_ = true;
      note("kept the spaces within the quotes of names such as " + shown_cell(cell.text));
    }
  }
}

void CsvPass::add_link(CsvCell from, CsvCell to, CsvCell link_name, RawLink link) {
  check_names({from, to, link_name});
  if (!is_second_) {
    count(links_, 1, limits::kLinks, "links");
    return;
  }
  link.from = from.name();
  link.to = to.name();
  link.name = link_name.name();
  link.line = row_.line;
  network_.links.push_back(std::move(link));
}

void CsvPass::add_demand(CsvCell from, CsvCell to, CsvCell traffic_class, double load, bool is_rate,
                         bool is_erlangs) {
  check_names({from, to, traffic_class});
  if (!is_second_) {
    count(demands_, 1, kCsvDemands, "demands");
    return;
  }
  network_.demands.push_back({.from = from.name(),
                              .to = to.name(),
                              .traffic_class = traffic_class.name(),
                              .load = load,
                              .is_rate = is_rate,
                              .line = row_.line,
                              .is_erlangs = is_erlangs});
}

void CsvPass::note(std::string_view text) {
  if (is_second_) network_.notes.push_back(printable(text));
}

void CsvPass::count(std::size_t& counter, std::size_t more, std::size_t limit,
                    std::string_view what) const {
  counter += more;
  if (counter > limit) fail(fmt::format("the file is over the limit of {} {}", limit, what));
}

}  // namespace lossnet::formats
