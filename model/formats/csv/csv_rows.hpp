// Splitting CSV text into rows and cells.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

namespace lossnet::formats {

/// `text` without the spaces, tabs and no-break spaces around it.
std::string_view without_padding(std::string_view text);

struct CsvCell {
  std::string_view text{};  ///< Between the quotes, or else without padding.
  bool quoted = false;

  [[nodiscard]] std::string_view value() const { return quoted ? without_padding(text) : text; }
  /// The cell as a name: the inverse of csv_cell.
  [[nodiscard]] std::string name() const;
};

struct CsvRow {
  std::vector<CsvCell> cells{};  ///< Up to the last that is not empty.
  std::size_t line = 0;
  std::string_view problem{};  ///< Why the row is malformed, if it is.

  /// An empty cell if the row is shorter.
  [[nodiscard]] CsvCell at(std::size_t column) const {
    return column < cells.size() ? cells[column] : CsvCell{};
  }
};

/// A position in CSV text, which must outlive it and its rows.
class CsvRows {
 public:
  CsvRows(std::string_view text, char separator, std::size_t line)
      : rest_(text), separator_(separator), line_(line) {}

  /// Reads the next row that is not empty; false at the end.
  bool next(CsvRow& row);

 private:
  void read_row(CsvRow& row);
  CsvCell read_cell(CsvRow& row);
  std::string_view read_to_cell_end();

  std::string_view rest_;
  char separator_;
  std::size_t line_;
};

}  // namespace lossnet::formats
