// Numbers as spreadsheets write them: 1234.5, 1234,5, 1,234.5, 1.234,5, 1 234,5 or 1.2E+03.
#pragma once

#include <optional>
#include <string_view>

namespace lossnet::formats {

/// A cell's value under each decimal mark; none where that mark does not fit. 1,250 has both.
struct CsvNumber {
  std::optional<double> with_point{};
  std::optional<double> with_comma{};

  [[nodiscard]] bool is_valid() const { return with_point || with_comma; }
  [[nodiscard]] bool is_ambiguous() const {
    return with_point && with_comma && *with_point != *with_comma;
  }
};

/// Values are finite.
CsvNumber parse_csv_number(std::string_view text);

}  // namespace lossnet::formats
