#include <nlohmann/json.hpp>

#include "process.hpp"
#include "support/catch.hpp"

using namespace lossnet::testing;

namespace {

// The links' results, which have no timings among them.
nlohmann::json solved_links(const Sandbox& sandbox, const std::string& file) {
  const Outcome solved = sandbox.run("solve " + file + " --format json");
  return nlohmann::json::parse(solved.out).at("solutions").at(0).at("links");
}

}  // namespace

TEST_CASE_METHOD(Sandbox, "import writes a scenario that gives the results of its file keys") {
  write("links.csv", "sep=,\nfrom,to,capacity\nA,B,100\nB,C,75\n");
  write("matrix.csv", ",A,B,C\nA,-,30,10\nB,0,-,20\nC,5,0,-\n");
  write("keys.toml", "[network]\nfile = 'links.csv'\nunit = 10\n[traffic]\nfile = 'matrix.csv'\n");
  const Outcome made = run("import links.csv --unit 10 --traffic matrix.csv --output net.toml");
  CHECK(made.status == 0);
  CHECK_THAT(made.err, ContainsSubstring("rounded down to whole units (1 link): B -> C"));
  CHECK(solved_links(*this, "net.toml") == solved_links(*this, "keys.toml"));
  CHECK(run("import keys.toml").out == read("net.toml"));

  CHECK(run("import links.csv --traffic matrix.csv --output matrix.csv").status == 2);
  CHECK(run("import links.csv --directed --undirected").status == 2);
  CHECK_THAT(run("import matrix.csv").err, ContainsSubstring("--traffic"));
  CHECK_THAT(run("simulate links.csv").err, ContainsSubstring("lossnet import links.csv"));
}

TEST_CASE_METHOD(Sandbox, "import exports a scenario, and keeps its traffic despite --uniform") {
  CHECK(run("import link.toml --format graphml --output net.graphml").status == 0);
  CHECK(run("import net.graphml --uniform 8 --output again.toml").status == 0);
  CHECK(solved_links(*this, "again.toml") == solved_links(*this, "link.toml"));
  const Outcome kept = run("import kite.toml --uniform 1");
  CHECK(kept.out == run("import kite.toml").out);
  CHECK_THAT(kept.err, ContainsSubstring("uniform traffic was ignored"));
}
