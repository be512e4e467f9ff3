#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <unordered_map>
#include <vector>

#include "formats/csv/csv_contents.hpp"

namespace lossnet::formats {
namespace {

bool stands_for_nothing(std::string_view text) {
  constexpr std::array<std::string_view, 8> kMarks = {"",       "-",      "--",     "---",
                                                      "\u2013", "\u2014", "\u2212", "0"};
  return std::find(kMarks.begin(), kMarks.end(), text) != kMarks.end();
}

class CsvMatrix {
 public:
  CsvMatrix(CsvPass& pass, std::size_t corner)
      : pass_(pass), header_(pass.row()), corner_(corner), has_row_(header_.cells.size()) {
    for (std::size_t column = corner + 1; column < header_.cells.size(); ++column) {
      const CsvCell& cell = header_.cells[column];
      if (cell.text.empty()) pass.fail(fmt::format("column {} names no node", column + 1));
      if (!columns_.emplace(cell.name(), column).second) {
        pass.fail(fmt::format("the matrix has two columns for {}", shown_cell(cell.text)));
      }
    }
  }

  void read_row() {
    const CsvRow& row = pass_.row();
    for (std::size_t column = 0; column < corner_; ++column) {
      if (!row.at(column).text.empty()) pass_.fail("the row has a value left of its node's name");
    }
    const CsvCell from = row.at(corner_);
    const auto found = columns_.find(from.name());
    if (found == columns_.end()) {
      pass_.fail(fmt::format("the matrix has a row for {}, but no column", shown_cell(from.text)));
    }
    if (has_row_[found->second]) {
      pass_.fail(fmt::format("the matrix has two rows for {}", shown_cell(from.text)));
    }
    has_row_[found->second] = true;
    for (std::size_t column = corner_ + 1; column < row.cells.size(); ++column) {
      const std::string_view text = row.cells[column].value();
      const bool is_diagonal = column == found->second;
      if (stands_for_nothing(text) || (is_diagonal && (text == "x" || text == "X"))) continue;
      const double load = pass_.number(column);
      if (load == 0) continue;
      ++(is_diagonal ? diagonal_ : demands_);
      if (!is_diagonal) pass_.add_demand(from, header_.cells[column], {}, load, false);
    }
  }

  void finish() {
    for (std::size_t column = corner_ + 1; column < header_.cells.size(); ++column) {
      if (has_row_[column]) continue;
      pass_.fail(fmt::format("the matrix has a column for {}, but no row",
                             shown_cell(header_.cells[column].text)));
    }
    if (diagonal_ > 0) {
      pass_.note(
          fmt::format("left out the traffic from a node to itself in {} of the rows", diagonal_));
    }
    const std::size_t pairs = columns_.size() * (columns_.size() - 1);
    if (demands_ < pairs) {
      pass_.note(fmt::format("the matrix gives no traffic for {} of its {} ordered pairs",
                             pairs - demands_, pairs));
    }
  }

 private:
  CsvPass& pass_;
  CsvRow header_;
  std::size_t corner_;
  std::unordered_map<std::string, std::size_t> columns_;
  std::vector<bool> has_row_;  // by column
  std::size_t demands_ = 0;
  std::size_t diagonal_ = 0;
};

}  // namespace

void read_csv_matrix(CsvPass& pass, std::size_t corner) {
  CsvMatrix matrix(pass, corner);
  while (pass.next_row()) matrix.read_row();
  matrix.finish();
}

}  // namespace lossnet::formats
