#include <cmath>
#include <nlohmann/json.hpp>
#include <sstream>

#include "process.hpp"
#include "support/catch.hpp"
#include "support/reference.hpp"

namespace lossnet::testing {
namespace {

nlohmann::json planned(const Sandbox& box, const std::string& arguments) {
  const Outcome run = box.run(arguments + " --format json");
  REQUIRE(run.status == 0);
  return nlohmann::json::parse(run.out);
}

bool is_about(const nlohmann::json& value, double expected) {
  return std::abs(value.get<double>() / expected - 1) < 1e-5;
}

TEST_CASE("erlang, dimension and ratio have their JSON fields", "[planning]") {
  const Sandbox box;
  // One Erlang on two circuits loses (1/2) / (1 + 1 + 1/2) of its calls.
  for (const char* two :
       {"--erlangs 1 --circuits 2", "--erlangs 1 --blocking 0.21", "--circuits 2 --blocking 0.2"}) {
    const auto erlang = planned(box, std::string("erlang ") + two);
    CHECK(is_about(erlang.at("erlangs"), 1));
    CHECK(erlang.at("circuits") == 2);
    CHECK(is_about(erlang.at("blocking"), 0.2));
  }

  // The example of Bercho et al.
  box.write("rates.toml", read_text(source_path("configs/multirate-link.toml")));
  const auto link =
      planned(box, "dimension rates.toml --target 0.02 --protect wide=0.12").at("links").at(0);
  CHECK(link.at("from") != link.at("to"));
  CHECK(link.at("capacity") == 58);
  CHECK(link.at("guarantee").at("wide") == 20);

  // At that blocking one circuit takes 1/4 Erlang.
  for (const std::string circuits : {"1", "2"}) {
    box.write(circuits + ".toml", "[network]\nlinks = [{ from = 1, to = 2, capacity = " + circuits +
                                      " }]\n[traffic]\nuniform = 3\n");
  }
  const auto ratio = planned(box, "ratio 2.toml 1.toml --blocking 0.2");
  CHECK(is_about(ratio.at("network_load_ratio"), 4));
  CHECK(ratio.contains("asymptotic_load_ratio"));
  CHECK(ratio.contains("large_capacity_ratio"));
}

TEST_CASE("--write keeps to one rule", "[planning]") {
  const Sandbox box;
  box.write("apart.toml",
            "[network]\ncapacity = 5\nlinks = [{ from = 1, to = 2 }, { from = 3, to = 4 }]\n"
            "[traffic]\nuniform = 1\n");
  for (const std::string command :
       {"dimension apart.toml --target 0.01", "reserve apart.toml --bound 0.01"}) {
    const Outcome run = box.run(command + " --scale 2 --write new.toml");
    CHECK(run.status == 3);
    CHECK(run.err.find("new.toml is written, but its design misses") != std::string::npos);
    CHECK(run.out.find("includes --scale") != std::string::npos);
    CHECK(planned(box, "check new.toml").at("erlangs") == 12);
    std::filesystem::remove(box.path("new.toml"));
  }
  for (const std::string command : {"dimension kite.toml --target 0.01 ", "reserve kite.toml ",
                                    "shortcuts kite.toml --add 1 "}) {
    for (const char* bad : {"--write -", "--write kite.toml", "--write a --output ./a",
                            "--write a --report a", "--method exact,bottleneck"}) {
      CHECK(box.run(command + bad).status == 2);
    }
  }
}

TEST_CASE("dimension verifies every demand to the precision", "[planning]") {
  const Sandbox box;
  const auto result =
      planned(box, "dimension kite.toml --target 0.05 --verify --precision 0.1 --floor 0");
  for (const auto& check : result.at("verification")) {
    const double width = check.at("high").get<double>() - check.at("low").get<double>();
    CHECK(width / 2 <= 0.1 * check.at("simulated").get<double>());
  }
}

TEST_CASE("A wide listing is broken to fit 80 columns", "[planning]") {
  const Sandbox box;
  std::string scenario = "[network]\nlinks = [{ from = 1, to = 2, capacity = 20 }]\n";
  for (char c = 'a'; c < 'j'; ++c)
    scenario += std::string("[[classes]]\nname = 'class-") + c + "'\n";
  box.write("many.toml", scenario + "[traffic]\nuniform = 15\n");
  for (const char* command : {"reserve many.toml --max 1", "dimension many.toml --target 0.01"}) {
    const Outcome run = box.run(command);
    CHECK(run.status == 0);
    CHECK(run.out.find("  class-i\n") != std::string::npos);
    std::istringstream lines(run.out);
    for (std::string line; std::getline(lines, line);) CHECK(line.size() <= 80);
  }
}

}  // namespace
}  // namespace lossnet::testing
