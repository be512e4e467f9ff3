#include "formats/csv/csv_rows.hpp"

#include <algorithm>

namespace lossnet::formats {

std::string_view without_padding(std::string_view text) {
  constexpr std::string_view kNoBreakSpace = "\xC2\xA0";
  const auto is_blank = [](char c) { return c == ' ' || c == '\t'; };
  while (!text.empty() && (is_blank(text.front()) || text.starts_with(kNoBreakSpace))) {
    text.remove_prefix(is_blank(text.front()) ? 1 : 2);
  }
  while (!text.empty() && (is_blank(text.back()) || text.ends_with(kNoBreakSpace))) {
    text.remove_suffix(is_blank(text.back()) ? 1 : 2);
  }
  return text;
}

bool CsvRows::next(CsvRow& row) {
  while (!rest_.empty()) {
    if (rest_.front() == '\n') {
      rest_.remove_prefix(1);
      ++line_;
      continue;
    }
    read_row(row);
    if (!row.cells.empty() || !row.problem.empty()) return true;
  }
  return false;
}

void CsvRows::read_row(CsvRow& row) {
  constexpr std::size_t kColumns = 20'000;
  row.cells.clear();
  row.line = line_;
  row.problem = {};
  for (std::size_t column = 0; !rest_.empty(); ++column) {
    if (column == kColumns) {
      row.problem = "the row is over the limit of 20000 columns";
      rest_ = {};
      break;
    }
    if (rest_.front() != separator_) {
      const CsvCell cell = read_cell(row);
      if (!cell.text.empty()) {
        row.cells.resize(column);
        row.cells.push_back(cell);
      }
    }
    const bool ends_row = !rest_.starts_with(separator_);
    if (!rest_.empty()) rest_.remove_prefix(1);
    if (ends_row) break;
  }
  ++line_;
}

CsvCell CsvRows::read_cell(CsvRow& row) {
  while (rest_.starts_with(' ')) rest_.remove_prefix(1);
  if (!rest_.starts_with('"')) return {.text = read_to_cell_end()};

  std::size_t end = 1;
  for (; end < rest_.size(); ++end) {
    if (rest_[end] == '\n') ++line_;
    if (rest_[end] != '"') continue;
    if (!rest_.substr(end + 1).starts_with('"')) break;
    ++end;
  }
  const CsvCell cell{.text = rest_.substr(1, end - 1), .quoted = true};
  if (end == rest_.size()) row.problem = "a quote opens in this row and is never closed";
  rest_.remove_prefix(std::min(end + 1, rest_.size()));
  if (!read_to_cell_end().empty()) {
    row.problem = "text follows a closing quote; within quotes, write a quote as two";
  }
  return cell;
}

std::string_view CsvRows::read_to_cell_end() {
  std::size_t end = 0;
  while (end < rest_.size() && rest_[end] != separator_ && rest_[end] != '\n') ++end;
  const std::string_view text = rest_.substr(0, end);
  rest_.remove_prefix(end);
  return without_padding(text);
}

}  // namespace lossnet::formats
