#include "src/output/csv_writer.hpp"

#include <fmt/format.h>

#include <cmath>
#include <ostream>

#include "lossnet/names.hpp"

namespace lossnet {
namespace {

bool runs_as_formula(std::string_view text) {
  const std::size_t start = text.find_first_not_of(' ');
  if (start == std::string_view::npos) return false;
  if (text[start] == '=' || text[start] == '@') return true;
  const bool has_sign = text[start] == '+' || text[start] == '-';
  return has_sign && text.find_first_not_of("0123456789.", start + 1) != std::string_view::npos;
}

}  // namespace

CsvWriter::CsvWriter(std::ostream& out, std::string_view header) : out_(out) {
  word(header).end_row();
}

CsvWriter& CsvWriter::name(std::string_view value) {
  row_ += runs_as_formula(value) ? "\"'" : "\"";
  for (const char c : printable(value)) row_.append(c == '"' ? 2 : 1, c);
  return word("\"");
}

CsvWriter& CsvWriter::word(std::string_view value) {
  row_ += value;
  return skip();
}

CsvWriter& CsvWriter::number(double value) {
  return std::isfinite(value) ? word(fmt::to_string(value)) : skip();
}

CsvWriter& CsvWriter::skip(int cells) {
  row_.append(static_cast<std::size_t>(cells), ',');
  return *this;
}

void CsvWriter::end_row() {
  row_.back() = '\n';
  out_ << row_;
  row_.clear();
}

}  // namespace lossnet
