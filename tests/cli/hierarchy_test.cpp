#include <nlohmann/json.hpp>

#include "process.hpp"
#include "support/catch.hpp"
#include "support/reference.hpp"

using namespace lossnet::testing;

TEST_CASE_METHOD(Sandbox, "groups found on import can be solved, and simulated one at a time") {
  write("flat.toml", read_text(source_path("configs/nsfnet.toml")));
  REQUIRE(run("import flat.toml --groups 3 --output net.toml").status == 0);
  CHECK_THAT(read("net.toml"), ContainsSubstring("\"g3\"") && !ContainsSubstring("\"g4\""));

  const Outcome compared = run("compare net.toml --simulate-group g1 --calls 20000 --format json");
  REQUIRE(compared.status == 0);
  const nlohmann::json hybrid = nlohmann::json::parse(compared.out).at("hybrid");
  CHECK(hybrid.at("group") == "g1");
  CHECK(hybrid.at("converged") == true);
  CHECK(hybrid.at("network").at("blocking").is_number());
  CHECK(run("compare net.toml --simulate-group g4").status == 2);
}

TEST_CASE_METHOD(Sandbox, "plain solve follows the hierarchical policy") {
  write("net.toml", read_text(source_path("configs/hierarchy21-dynamic.toml")));
  const Outcome solved = run("solve net.toml --format json");
  REQUIRE(solved.status == 0);
  const nlohmann::json solution = nlohmann::json::parse(solved.out).at("solutions").at(0);
  CHECK(solution.at("method") == "hierarchical");
  CHECK(solution.at("inner_iterations") == solution.at("iterations"));
}
