#include "src/report.hpp"

#include <fmt/format.h>

#include <ostream>

#include "lossnet/error.hpp"
#include "src/embedded.hpp"
#include "src/terminal.hpp"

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

std::string json_string(std::string_view text) {
  std::string quoted = "\"";
  for (const char c : text) {
    const bool plain = static_cast<unsigned char>(c) >= ' ' && c != '"' && c != '\\';
    quoted += plain ? std::string(1, c) : fmt::format("\\u{:04x}", static_cast<int>(c));
  }
  return quoted + '"';
}

bool is_standard_output(const std::filesystem::path& file) { return file.empty() || file == "-"; }

}  // namespace

void require_front_end() {
  if (!embedded_file("report.html").empty()) return;
  throw InputError(
      "this lossnet was built without the front end, which needs Node.js and npm; install them "
      "and build again");
}

std::string title_of(const std::filesystem::path& input) {
  return (input.has_filename() ? input : input.parent_path()).stem().string();
}

void write_report(std::ostream& out, std::span<const NamedResult> results) {
  constexpr std::string_view kPlace = "@@RESULTS@@";
  constexpr std::size_t kLongestString = 500'000'000;  // in Chromium
  require_front_end();
  const std::string_view page = embedded_file("report.html");
  const std::size_t place = page.find(kPlace);
  out << page.substr(0, place);

  ScriptSafe safe(out);
  std::ostream json(&safe);
  json.exceptions(out.exceptions());
  json << "{\"reports\": [";
  for (const NamedResult& result : results) {
    if (&result != results.data()) json << ", ";
    json << "{\"name\": " << json_string(result.name) << ", \"result\": ";
    result.json(json);
    json << '}';
  }
  json << "]}";
  out << page.substr(place + kPlace.size());
  if (safe.bytes() < kLongestString) return;
  print_warnings(std::vector{fmt::format(
      "the report holds {} MB of results, which browsers may not open", safe.bytes() / 1'000'000)});
}

Option ReportSettings::option() {
  return {"--report", "FILE", "Also write the results as an HTML page with figures.",
          [this](const std::string& text) { file = text; }};
}

void ReportSettings::check(const std::filesystem::path& input, const std::filesystem::path& output,
                           const std::filesystem::path& coming_folder) const {
  if (file.empty()) return;
  require_front_end();
  const Destination trial(file, input, coming_folder);
  if (is_standard_output(file) || is_standard_output(output)) {
    if (is_standard_output(file) != is_standard_output(output)) return;
    throw InputError("--report and the results cannot both go to standard output");
  }
  if (same_place(file, output)) {
    throw InputError("--report and --output name the same file");
  }
}

void ReportSettings::write(const Destination::Writer& json, const std::string& name) const {
  if (file.empty()) return;
  const NamedResult result{name, json};
  Destination(file).write([&](std::ostream& out) { write_report(out, {&result, 1}); });
}

}  // namespace lossnet::cli
