#include "formats/csv/csv_numbers.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>

namespace lossnet::formats {
namespace {

constexpr std::size_t kLongestCsvNumber = 100;

std::size_t leading_digits(std::string_view text) {
  std::size_t count = 0;
  while (count < text.size() && text[count] >= '0' && text[count] <= '9') ++count;
  return count;
}

// The mark between thousands that `text` starts with, or nothing.
std::string_view thousands_mark(std::string_view text, char decimal_mark) {
  const std::array<std::string_view, 7> marks = {
      decimal_mark == '.' ? "," : ".", " ", "'", "\u00A0", "\u2009", "\u202F", "\u2019"};
  for (const std::string_view mark : marks) {
    if (text.starts_with(mark)) return mark;
  }
  return {};
}

std::optional<double> with_decimal_mark(std::string_view text, char decimal_mark) {
  std::array<char, kLongestCsvNumber> plain;  // the number as from_chars reads it
  char* end = plain.data();
  const auto take = [&](std::size_t count) {
    end = std::copy_n(text.begin(), count, end);
    text.remove_prefix(count);
  };
  if (text.starts_with('-')) {
    take(1);
  } else if (text.starts_with('+') && !text.starts_with("+-")) {
    text.remove_prefix(1);
  }
  const std::size_t digits = leading_digits(text);
  const bool may_group = digits >= 1 && digits <= 3 && text.front() != '0';
  take(digits);
  if (may_group && !text.empty() && text.front() != decimal_mark) {
    const std::string_view mark = thousands_mark(text, decimal_mark);
    while (!mark.empty() && text.starts_with(mark)) {
      text.remove_prefix(mark.size());
      if (leading_digits(text) != 3) return std::nullopt;
      take(3);
    }
    if (!mark.empty() && !text.empty() && text.front() != decimal_mark) return std::nullopt;
  }
  if (text.starts_with(decimal_mark)) {
    take(1);
    end[-1] = '.';
  }
  if (text.find('.') != std::string_view::npos) return std::nullopt;
  take(text.size());

  double value = 0;
  const auto [stop, error] = std::from_chars(plain.data(), end, value);
  if (error != std::errc() || stop != end || !std::isfinite(value)) return std::nullopt;
  return value + 0.0;  // -0.0 becomes 0.0
}

}  // namespace

CsvNumber parse_csv_number(std::string_view text) {
  if (text.size() > kLongestCsvNumber) return {};
  const std::optional<double> with_point = with_decimal_mark(text, '.');
  if (leading_digits(text) == text.size()) return {with_point, with_point};
  return {with_point, with_decimal_mark(text, ',')};
}

}  // namespace lossnet::formats
