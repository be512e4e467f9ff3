#include <string>

#include "formats/text_file.hpp"
#include "lossnet/scenario_file.hpp"
#include "support/catch.hpp"

namespace lossnet {
namespace {

using namespace std::string_literals;

std::string decoded(const std::string& bytes) { return formats::decode_text(bytes, "in"); }

std::string utf16_bytes(std::u16string_view text, bool big_endian) {
  std::string bytes;
  for (const char16_t unit : text) {
    bytes += static_cast<char>(big_endian ? unit >> 8 : unit);
    bytes += static_cast<char>(big_endian ? unit : unit >> 8);
  }
  return bytes;
}

TEST_CASE("text is the same in every encoding") {
  const std::string text = "Zürich\n€5 Š\n";
  CHECK(decoded(text) == text);
  CHECK(decoded("\xEF\xBB\xBF" + text) == text);
  CHECK(decoded("Z\xFCrich\r\n\x80"
                "5 \x8A\r\x1A") == text);
  for (const bool big_endian : {false, true}) {
    CHECK(decoded(utf16_bytes(u"Zürich\r\n€5 Š\r\n", big_endian)) == text);
    CHECK(decoded(utf16_bytes(u"\uFEFF東京\U0001F4DE", big_endian)) == "東京\U0001F4DE");
  }
  CHECK(decoded("a\r\r\nb\n\r") == "a\n\nb\n\n");
  CHECK(decoded("").empty());
}

TEST_CASE("accents are joined to their letters") {
  CHECK(decoded("Zu\u0308rich Vie\u0323\u0302t \u0438\u0306 \u30AB\u3099") ==
        "Z\u00FCrich Vi\u1EC7t \u0439 \u30AC");
  CHECK(decoded("\u0301q\u0301>\u0338") == "\u0301q\u0301>\u0338");
}

TEST_CASE("bytes that are not plainly text are refused by name") {
  const auto [bytes, cause] = GENERATE(table<std::string, std::string>({
      {"PK\x03\x04...", "workbook"},
      {"\x1F\x8B...", "gzip"},
      {"\xFF\xFE\0\0a\0\0\0"s, "UTF-32"},
      {"\xFF\xFE#\0#"s, "ends within a character"},
      {"\xFF\xFE\x01\xD8#\0"s, "surrogate"},
      {"some\ntext\0"s, "in:2: the file has a zero byte"},
      {"Zürich\nK\xF6ln", "in:2: the byte 0xF6 is not UTF-8, but line 1 is"},
      {"\xEF\xBB\xBFK\xF6ln", "encoding is unclear"},
      {"\xCC\xEE\xF1\xEA\xE2\xE0", "another code page"},
      {"Z\x81rich", "0x81"},
      {"\x02\xFC", "binary"},
      {"<?xml version='1.0' encoding='ISO-8859-2'?><a>\xA3</a>", "is in ISO-8859-2"},
  }));
  CHECK_THROWS_WITH(decoded(bytes), ContainsSubstring(cause));
}

TEST_CASE("a scenario is the same however it was saved") {
  const std::string bytes = GENERATE(
      "[network]\r\nnodes=['K\xF6ln','B']\rlinks=[{from='K\xF6ln',to='B',capacity=100.0}]\r\n"
      "[routing]\r\npolicy='Max_Residual'"s,
      utf16_bytes(u"[network]\nnodes=['Ko\u0308ln','B']\nlinks=[{from='Köln',to='B',capacity=1e2}]"
                  u"\n[routing]\npolicy='MAX-RESIDUAL'",
                  false));
  const ScenarioSpec spec = parse_scenario(bytes).spec();
  CHECK(spec.nodes.at(0).name == "Köln");
  CHECK(spec.links.at(0).capacity == 100);
  CHECK(spec.routing.policy == Policy::max_residual);
}

}  // namespace
}  // namespace lossnet
