#pragma once

#include <filesystem>
#include <initializer_list>
#include <string>
#include <string_view>

#include "formats/csv/csv_layout.hpp"
#include "formats/raw_network.hpp"

namespace lossnet::formats {

/// A cell's text as a message shows it: in quotes, and cut short if it is long.
std::string shown_cell(std::string_view text);

/// The state of reading a CSV file's rows, which is done twice. The first pass checks and counts
/// them and learns the decimal mark, so that a bad file is refused before it takes memory. The
/// second keeps them.
class CsvPass {
 public:
  /// Keeps references to both.
  CsvPass(const CsvLayout& layout, const std::filesystem::path& file);

  void start_second();
  RawNetwork finish() &&;

  /// Moves to the next row, refusing one that is malformed or wider than the header.
  bool next_row();
  /// The header, until next_row is called.
  [[nodiscard]] const CsvRow& row() const { return row_; }
  [[noreturn]] void fail(std::string_view cause) const;

  /// The number, at least 0, in a cell of this row. Only the second pass has the right value.
  double number(std::size_t column);

  void add_link(CsvCell from, CsvCell to, CsvCell link_name, RawLink link);
  void add_demand(CsvCell from, CsvCell to, CsvCell traffic_class, double load, bool is_rate,
                  bool is_erlangs = false);
  void note(std::string_view text);

 private:
  void count(std::size_t& counter, std::size_t more, std::size_t limit,
             std::string_view what) const;
  void check_names(std::initializer_list<CsvCell> cells);
  bool has_decimal_comma(std::string_view ambiguous);

  const CsvLayout& layout_;
  const std::filesystem::path& file_;
  CsvRows rows_;
  CsvRow row_;
  RawNetwork network_;
  bool is_second_ = false;
  std::size_t links_ = 0;
  std::size_t demands_ = 0;
  std::size_t name_bytes_ = 0;
  bool saw_point_ = false;  // a number that only a decimal point fits
  bool saw_comma_ = false;
  bool noted_mark_ = false;
  bool noted_padding_ = false;
};

}  // namespace lossnet::formats
