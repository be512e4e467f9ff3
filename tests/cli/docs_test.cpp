// Runs the examples of the manual: the blocks marked "console".
#include <sstream>

#include "process.hpp"
#include "support/catch.hpp"
#include "support/reference.hpp"

namespace lossnet::testing {
namespace {

struct Example {
  std::string arguments;
  std::vector<std::string> shown{};
};

std::vector<Example> examples_in(const std::string& page) {
  constexpr std::string_view kPrompt = "$ lossnet ";
  std::vector<Example> examples;
  std::istringstream lines(page);
  bool inside = false;
  for (std::string line; std::getline(lines, line);) {
    if (line.starts_with("```")) {
      inside = line == "```console";
    } else if (inside && line.starts_with(kPrompt)) {
      examples.push_back({line.substr(kPrompt.size())});
    } else if (inside && line != "...") {
      REQUIRE(!examples.empty());
      examples.back().shown.push_back(line);
    }
  }
  return examples;
}

TEST_CASE("the manual's examples run, and print what it shows", "[docs]") {
  namespace fs = std::filesystem;
  std::string commands;
  for (const auto& entry : fs::recursive_directory_iterator(source_path("docs"))) {
    if (entry.path().extension() != ".md") continue;
    const Sandbox box;
    fs::copy(source_path("configs"), box.path("configs"), fs::copy_options::recursive);
    for (const Example& example : examples_in(read_text(entry.path()))) {
      const Outcome run = box.run(example.arguments);
      const std::string printed = '\n' + run.err + run.out;
      INFO(entry.path() << ": lossnet " << example.arguments << printed);
      CHECK(run.status == 0);
      for (const std::string& line : example.shown) {
        INFO("shown: " << line);
        CHECK(printed.find('\n' + line + '\n') != std::string::npos);
      }
      commands += ' ' + example.arguments.substr(0, example.arguments.find(' ')) + ' ';
    }
  }
  for (const std::string name :
       {"erlang", "dimension", "reserve", "sensitivity", "ratio", "shortcuts"}) {
    CAPTURE(name);
    CHECK(commands.find(' ' + name + ' ') != std::string::npos);
  }
}

}  // namespace
}  // namespace lossnet::testing
