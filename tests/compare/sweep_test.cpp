#include "lossnet/sweep.hpp"

#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <fstream>
#include <sstream>

#include "compare/output/writers/text_table.hpp"
#include "compare/study/study_file.hpp"
#include "lossnet/error.hpp"
#include "lossnet/export.hpp"
#include "lossnet/scenario_file.hpp"
#include "support/catch.hpp"
#include "support/networks.hpp"
#include "support/reference.hpp"
#include "support/timeless.hpp"
#include "thread_cluster.hpp"

namespace lossnet {
namespace {

constexpr std::string_view kSweptTriangle = R"([network]
capacity = 8
links = [{ from = "A", to = "B", reserve = { wide = 1 } }, { from = "B", to = "C" }, { from = "A", to = "C" }]
[[classes]]
name = "narrow"
[[classes]]
name = "wide"
bandwidth = 2
[traffic]
scale = 1.1
uniform = 4
)";

struct SweepFiles {
  SweepFiles() {
    create_directories(root);
    write("triangle.toml", kSweptTriangle);
    write("link.toml",
          "[network]\nlinks = [{ from = 1, to = 2, capacity = 50 }]\n[traffic]\nuniform = 2");
  }
  SweepFiles(const SweepFiles&) = delete;
  SweepFiles& operator=(const SweepFiles&) = delete;
  ~SweepFiles() { remove_all(root); }

  void write(const std::string& name, std::string_view text) const {
    std::ofstream(root / name) << text;
  }
  [[nodiscard]] Study study(const std::string& keys) const {
    return parse_study("calls = 4000\n" + keys, root / "study.toml").study;
  }

  std::filesystem::path root =
      std::filesystem::temp_directory_path() / ("lossnet-sweep-" + std::to_string(getpid()));
};

std::string printed_sweep(const Sweep& result, Format format = Format::json) {
  std::ostringstream out;
  write_results(out, result, {format});
  return out.str();
}

std::string sweep_refusal(const auto& step) {
  try {
    step();
  } catch (const InputError& error) {
    return error.what();
  }
  return {};
}

TEST_CASE("ranges are exact in decimal, and bad ones are refused", "[sweep]") {
  SweepGrid grid;
  set_values(grid, "scale", "1:1.8:0.2, 3, 0.3:0.05:-0.1");
  CHECK(grid.scale == std::vector<double>{1, 1.2, 1.4, 1.6, 1.8, 3, 0.3, 0.2, 0.1});
  for (const char* bad : {"", "1,,2", "1:2", "2:1:1", "1:2:0", "1:0.2:1.8", "-1", "nan", "x",
                          "0:1:1e-9", "1:1e300:1"}) {
    CHECK_THROWS_AS(set_values(grid, "scale", bad), InputError);
  }
  CHECK_THROWS_AS(set_values(grid, "capacity", "1.5"), InputError);
}

TEST_CASE("a point is what compare gives, fresh or stored", "[sweep]") {
  const SweepFiles files;
  const Study study = files.study(R"(scenarios = "triangle.toml"
policy = ["fixed", "max-residual"]
scale = [1, 1.3]
study = "folder")");
  const Sweep fresh = sweep(study);
  const auto json = nlohmann::json::parse(testing::timeless(printed_sweep(fresh)));
  REQUIRE(json["points"].size() == 4);
  for (const auto& point : json["points"]) {
    const Scenario scenario =
        load_scenario(files.root / "triangle.toml",
                      {point["scale"], parse_policy(point["policy"].get<std::string>())});
    std::ostringstream out;
    write_results(out, scenario, compare(scenario, {{.calls = 4000}}), {Format::json});
    auto alone = nlohmann::json::parse(testing::timeless(out.str()));
    // The sweep gives a method's caution once, for all its points.
    for (const std::string warning : alone["warnings"]) {
      CHECK_THAT(json["warnings"].dump(), ContainsSubstring(warning.substr(0, warning.find(':'))));
    }
    alone["warnings"] = testing::without_caution(alone["warnings"]);
    for (const auto& field : alone.items()) CHECK(point[field.key()] == field.value());
  }
  REQUIRE(json["differences"].size() == 2);
  const auto blocking = [&](std::size_t i) {
    return fresh.point(i).comparison.simulation.network.blocking;
  };
  CHECK(json["differences"][1]["network"]["difference"] == blocking(3) - blocking(1));
  for (const Sweep& again : {sweep(study), load_sweep(study.folder)}) {
    CHECK(testing::timeless(printed_sweep(again)) == json.dump());
    CHECK(printed_sweep(again, Format::csv) == printed_sweep(fresh, Format::csv));
    CHECK(printed_sweep(again, Format::table) == printed_sweep(fresh, Format::table));
  }
}

TEST_CASE("settings change the scenario as they say", "[sweep]") {
  const SweepFiles files;
  const Sweep result = sweep(files.study(R"(simulate = false
method = ["bottleneck", "reduced-load"]
[[grid]]
scenarios = "link.toml"
capacity = 2
[[grid]]
scenarios = "link.toml"
capacity_scale = 1.15
[[grid]]
scenarios = "triangle.toml"
policy = "max-residual"
class_scale = 3
scaled_classes = "wide"
reserve = 2
reserved_classes = ["wide"])"));
  REQUIRE(result.size() == 3);
  const Comparison erlang = result.point(0).comparison;
  REQUIRE(erlang.solutions.size() == 1);
  CHECK(erlang.warnings.at(0).starts_with("bottleneck was left out"));
  CHECK(std::abs(erlang.solutions[0].blocking.network - 2.0 / (1 + 2 + 2)) < 1e-12);
  CHECK(result.point(1).scenario.links()[0].capacity == 58);
  const Scenario triangle = result.point(2).scenario;
  CHECK(triangle.demands()[0].erlangs == 2 * 1.1);
  CHECK(triangle.demands()[1].erlangs == 6 * 1.1);
  CHECK(triangle.reserve(0, 0) == 0);
  CHECK(triangle.reserve(0, 1) == 2);
}

TEST_CASE("settings of different classes are different points, and never paired", "[sweep]") {
  const SweepFiles files;
  const auto study = [&](const std::string& keys) {
    return sweep(files.study("scenarios = \"triangle.toml\"\nmethod = \"reduced-load\"\n" + keys));
  };
  const auto has = [](const std::string& text, std::string_view part) {
    return text.find(part) != std::string::npos;
  };
  const Sweep apart = study(R"(class_scale = 2
grid = [{ capacity = 8, scaled_classes = "wide" }, { capacity = 9, scaled_classes = "narrow" }])");
  CHECK(!has(printed_sweep(apart), R"("axis")"));

  const Sweep overloads = study(R"(class_scale = [1, 2]
differences = "class_scale"
grid = [{ scaled_classes = "wide" }, { scaled_classes = "narrow" }])");
  REQUIRE(overloads.size() == 4);
  CHECK(overloads.point(1).scenario.demands()[0].erlangs == 2 * 1.1);
  CHECK(overloads.point(3).scenario.demands()[0].erlangs == 4 * 1.1);
  std::string json = printed_sweep(overloads);
  std::erase_if(json, [](char c) { return c == ' ' || c == '\n'; });
  CHECK(has(json, R"("axes":["class_scale","scaled_classes"])"));
  CHECK(has(json, R"("first":0,"second":1)"));
  CHECK(has(json, R"("first":2,"second":3)"));
  CHECK(has(printed_sweep(overloads, Format::table), "\nnarrow "));

  // A grid without the setting is the baseline of any classes, and the table names them.
  const Sweep baseline =
      study(R"(grid = [{}, { reserve_alternate = 1, reserved_classes = "wide" }])");
  CHECK(has(printed_sweep(baseline), R"("axis": "reserve_alternate")"));
  std::string table = printed_sweep(baseline, Format::table);
  std::replace(table.begin(), table.end(), '\n', ' ');
  CHECK(has(table, "reserved_classes wide"));
}

TEST_CASE("a difference of runs that are not mixed is marked", "[sweep]") {
  const SweepFiles files;
  // The 250 calls of a replication cannot fill an empty link, but find a saturated one full.
  const Sweep result = sweep(files.study(R"(scenarios = "link.toml"
capacity = [1000, 1001]
scale = 1000
warmup = 0
replications = 16)"));
  REQUIRE(!result.point(0).comparison.simulation.mixed);
  const std::string table = printed_sweep(result, Format::table);
  CHECK(table.find('?', table.find("against")) != std::string::npos);
}

TEST_CASE("a key holds what changes a result, and nothing else", "[sweep]") {
  const SweepFiles files;
  files.write("copy.toml", "# a comment\n" + std::string(kSweptTriangle));
  files.write("other.toml", std::string(kSweptTriangle) + "[routing]\npolicy = \"sequential\"");
  const auto study = [&](const std::string& name, const std::string& keys) {
    return files.study("study = \"folder\"\nscenarios = \"" + name + ".toml\"\n" + keys);
  };
  sweep(study("triangle", "scale = [1, 2]"));
  CHECK(check_study(study("copy", "scale = \"3:1:-1\"\nkernel = \"plain\"")).stored == 2);
  CHECK(check_study(study("triangle", "capacity = [8, 9]\nreserve_alternate = [0, 1]")).stored ==
        1);
  CHECK(check_study(study("other", "")).stored == 0);
  for (const char* key :
       {"seed = 2", "warmup = 1", "confidence = 0.9", "tolerance = 1e-3", "simulate = false",
        "link_model = \"chain\"", "method = \"exact\"", "estimator = \"count\""}) {
    CHECK(check_study(study("triangle", key)).stored == 0);
  }
}

TEST_CASE("a difference is marked if a run did not mix", "[sweep]") {
  // Near its critical load this network has two regimes, unless alternates are held back.
  const SweepFiles files;
  std::ostringstream text;
  write_scenario(text, testing::complete_network(20, 120, 101, Policy::least_loaded));
  files.write("bistable.toml", text.str());
  const auto differences = [&](const std::string& reserves) {
    files.write("study.toml",
                "scenarios = \"bistable.toml\"\ncalls = 4e5\nreplications = 8\n"
                "method = \"reduced-load\"\nmax_iterations = 1\nreserve_alternate = " +
                    reserves);
    std::ostringstream out;
    write_results(out, sweep(load_study(files.root / "study.toml")), {Format::csv},
                  SweepRows::differences);
    return out.str();
  };
  CHECK(differences("[0, 5]").ends_with(",false\n"));
  CHECK(differences("[5, 6]").ends_with(",true\n"));
}

TEST_CASE("a stopped sweep keeps its finished points, and ranks finish it", "[sweep]") {
  const SweepFiles files;
  Study study = files.study("scenarios = \"triangle.toml\"\ncapacity = \"3:7:1\"");
  const std::string unbroken = testing::timeless(printed_sweep(sweep(study)));
  study.folder = files.root / "folder";
  const std::stop_source stop;
  const auto stop_at_second = [&](const SweepPoint& point) {
    if (point.number == 1) stop.request_stop();
  };
  CHECK(sweep(study, {1, stop.get_token()}, {stop_at_second}).size() == 2);
  CHECK(check_study(study).stored == 2);
  std::string shared;
  testing::run_on_ranks(3, [&](Cluster& cluster) {
    const Sweep result = sweep(study, {.threads = 1, .cluster = &cluster});
    if (cluster.rank() == 0) shared = printed_sweep(result);
  });
  CHECK(testing::timeless(shared) == unbroken);

  study.folder = files.root;  // which holds other files
  CHECK_THROWS_AS(
      testing::run_on_ranks(2, [&](Cluster& cluster) { sweep(study, {.cluster = &cluster}); }),
      std::exception);
}

TEST_CASE("a sweep's table gives the error of each line's own blocking", "[sweep]") {
  const SweepFiles files;
  const Sweep result =
      sweep(files.study("scenarios = \"triangle.toml\"\nmethod = \"reduced-load\""));
  const Comparison point = result.point(0).comparison;
  const auto error = [](double approximate, const BlockingEstimate& simulated) {
    const double relative = approximate / simulated.blocking - 1;
    return (relative < 0 ? " -" : " +") + show_share(std::abs(relative)) + '\n';
  };
  std::ostringstream out;
  write_results(out, result, {.all = true});
  const Blocking& solved = point.solutions.at(0).blocking;
  CHECK_THAT(out.str(),
             ContainsSubstring(error(solved.network, point.simulation.network)) &&
                 ContainsSubstring(error(solved.classes[1], point.simulation.classes[1])));
  CHECK(out.str().ends_with(' ' + show_share(point.errors[0].weighted) + '\n'));

  out.str("");
  write_results(out, sweep(files.study("scenarios = \"link.toml\"")), {.all = true});
  CHECK_THAT(out.str(), !ContainsSubstring("class") && !ContainsSubstring("(all)"));
}

TEST_CASE("a bad study is refused before any work", "[sweep]") {
  const SweepFiles files;
  const std::vector<std::pair<std::string, std::string>> cases{
      {"scael = 2", R"(study.toml:4: unknown key "scael"; did you mean "scale"?)"},
      {"format = 2", "has format 2"},
      {"scale = []", "empty list"},
      {"precision = 0.1", "cannot be given together"},
      {"[[grid]]\nseed = 2", "whole study"},
      {"class_scale = 2", "go together"},
      {"class_scale = 2\nscaled_classes = \"wid\"", "did you mean \"wide\""},
      {"scale = \"1:1000:1\"\ncapacity = \"1:1000:1\"", "1000000 points"},
      {"capacity_scale = [1, 1e12]", "too large"},
      {"differences = \"scale\"", "does not vary"}};
  for (const auto& one : cases) {
    const std::string message = sweep_refusal([&] {
      sweep(files.study("scenarios = \"triangle.toml\"\nstudy = \"folder\"\n" + one.first));
    });
    INFO(message);
    CHECK(message.find(one.second) != std::string::npos);
  }
  CHECK(!exists(files.root / "folder"));

  create_directory(files.root / "inner");
  const auto confined = [&](const std::string& text) {
    return sweep_refusal(
        [&] { sweep(parse_study(text, files.root / "inner/s.toml", files.root / "inner").study); });
  };
  CHECK(confined("scenarios = \"../link.toml\"").find("may be read") != std::string::npos);
  CHECK(confined("study = \"x\"").find("cannot be chosen") != std::string::npos);
}

}  // namespace
}  // namespace lossnet
