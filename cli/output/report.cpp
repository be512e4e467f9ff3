#include <fmt/format.h>

#include <nlohmann/json.hpp>
#include <ostream>
#include <span>
#include <utility>

#include "analytic/methods/methods.hpp"
#include "cli/output/embedded.hpp"
#include "cli/output/outputs.hpp"
#include "cli/output/terminal.hpp"
#include "cli/server/routes.hpp"
#include "lossnet/error.hpp"

namespace lossnet::cli {
namespace {

// Passes JSON on so that it cannot end the script element that holds it. In JSON, "<" occurs only
// within strings, where its escape means the same.
class ScriptSafe : public std::streambuf {
 public:
  explicit ScriptSafe(std::ostream& out) : out_(out) {}

  [[nodiscard]] std::size_t bytes() const { return bytes_; }

 private:
  std::streamsize xsputn(const char* data, std::streamsize count) override {
    std::string_view rest(data, static_cast<std::size_t>(count));
    bytes_ += rest.size();
    for (std::size_t at = 0; (at = rest.find('<')) != std::string_view::npos;) {
      out_ << rest.substr(0, at) << "\\u003c";
      rest.remove_prefix(at + 1);
    }
    out_ << rest;
    return count;
  }

  int_type overflow(int_type c) override {
    const char one = traits_type::to_char_type(c);
    if (c != traits_type::eof()) xsputn(&one, 1);
    return traits_type::not_eof(c);
  }

  std::ostream& out_;
  std::size_t bytes_ = 0;
};

void write_report(std::ostream& out, std::span<const NamedResult> results) {
  constexpr std::string_view kPlace = "@@RESULTS@@";
  constexpr std::size_t kLongestString = 500'000'000;  // in Chromium
  const std::string_view page = embedded_file("report.html");
  const std::size_t place = page.find(kPlace);
  out << page.substr(0, place);

  ScriptSafe safe(out);
  std::ostream json(&safe);
  json.exceptions(out.exceptions());
  json << "{\"reports\": [";
  for (const NamedResult& result : results) {
    if (&result != results.data()) json << ", ";
    json << "{\"name\": " << server::json_text(result.name) << ", \"result\": ";
    result.json(json);
    json << '}';
  }
  // Their order gives each method its mark in the charts.
  nlohmann::json methods;
  for (const Method method : all_methods()) {
    if (!method_row(method).given) methods.push_back(name_of(method));
  }
  json << "], \"methods\": " << server::json_text(methods) << '}';
  out << page.substr(place + kPlace.size());
  if (safe.bytes() < kLongestString) return;
  print_warnings(std::vector{fmt::format(
      "the report holds {} MB of results, which browsers may not open", safe.bytes() / 1'000'000)});
}

}  // namespace

std::string title_of(const std::filesystem::path& input) {
  return (input.has_filename() ? input : input.parent_path()).stem().string();
}

Output report_output(std::string_view option, const std::filesystem::path& file,
                     std::vector<NamedResult> results) {
  if (embedded_file("report.html").empty()) {
    throw InputError(
        "this lossnet was built without the front end, which needs Node.js and npm; install them "
        "and build again");
  }
  return {option, file, "html", ", or in .svg for one figure",
          [shown = std::move(results)](std::ostream& out) { write_report(out, shown); }};
}

}  // namespace lossnet::cli
