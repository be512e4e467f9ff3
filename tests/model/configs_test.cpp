#include <filesystem>
#include <fstream>
#include <sstream>
#include <string>

#include "lossnet/scenario_file.hpp"
#include "support/catch.hpp"
#include "support/reference.hpp"

namespace lossnet {
namespace {

// Everything that a result depends on, a line for each link, class and demand.
std::string contents_of(const Scenario& scenario) {
  std::ostringstream out;
  out << std::hexfloat << name_of(scenario.policy()) << scenario.spec().directed << '\n';
  for (LinkId l = 0; l < std::ssize(scenario.links()); ++l) {
    const Link& link = scenario.links()[l];
    out << scenario.nodes()[link.from].name << ' ' << scenario.nodes()[link.to].name << ' '
        << link.capacity;
    for (ClassId s = 0; s < std::ssize(scenario.classes()); ++s) {
      out << ' ' << scenario.reserve(l, s) << ' ' << scenario.guarantee(l, s);
    }
    out << '\n';
  }
  for (const TrafficClass& one : scenario.classes()) {
    out << one.bandwidth << ' ' << one.holding << ' ' << one.reserve_alternate << '\n';
  }
  for (const Demand& demand : scenario.demands()) {
    out << scenario.label(demand) << ' ' << demand.erlangs;
    const RouteList routes = scenario.routes(demand.pair);
    for (std::size_t m = 0; m < routes.size(); ++m) {
      out << " via";
      for (const LinkId link : routes[m]) out << ' ' << link;
    }
    out << '\n';
  }
  return out.str();
}

TEST_CASE("every config loads without warnings, and equals the reference scenario of its name") {
  int compared = 0;
  for (const auto& entry : std::filesystem::directory_iterator(testing::source_path("configs"))) {
    if (entry.path().extension() != ".toml") continue;
    const std::string name = entry.path().filename().string();
    CAPTURE(name);
    const Scenario scenario = load_scenario(entry.path());
    CHECK(scenario.warnings().empty());
    if (!std::filesystem::exists(testing::source_path("tests/data/" + name))) continue;
    CHECK(contents_of(scenario) == contents_of(testing::reference_scenario(name)));
    ++compared;
  }
  CHECK(compared >= 7);
}

TEST_CASE("complete5 is fully connected, with three classes") {
  const Scenario scenario = load_scenario(testing::source_path("configs/complete5.toml"));
  CHECK(scenario.nodes().size() == 5);
  CHECK(scenario.demands().size() == 10 * 3);
  CHECK(scenario.route_count() == 10 * (1 + 3));
}

TEST_CASE("the manual's example scenario loads") {
  std::ifstream manual(testing::source_path("docs/scenario.md"));
  std::string line;
  std::string example;
  while (std::getline(manual, line) && !line.starts_with("```toml")) continue;
  while (std::getline(manual, line) && !line.starts_with("```")) example.append(line) += '\n';
  const Scenario scenario = parse_scenario(example);
  CHECK(scenario.demands().size() == 3);
  CHECK(scenario.warnings().empty());
}

}  // namespace
}  // namespace lossnet
