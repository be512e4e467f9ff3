#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include "process.hpp"
#include "support/catch.hpp"

using namespace lossnet::testing;
namespace fs = std::filesystem;

TEST_CASE_METHOD(Sandbox, "--output replaces a file through a link, and keeps its permissions") {
  const std::string wanted = run("check link.toml").out;
  fs::create_symlink("results", path("latest"));
  CHECK(run("check kite.toml --output latest").out.empty());
  const fs::perms mine = fs::perms::owner_read | fs::perms::owner_write;
  fs::permissions(path("results"), mine);

  CHECK(run("check link.toml --output latest").status == 0);
  CHECK(read("results") == wanted);
  CHECK(fs::is_symlink(path("latest")));
  CHECK(fs::status(path("results")).permissions() == mine);
  CHECK(file_count() == 4);
}

TEST_CASE_METHOD(Sandbox, "--output writes to descriptors and pipes as they are") {
  const std::string wanted = run("check link.toml").out;
  CHECK(run("check link.toml --output -").out == wanted);
  CHECK(run("check link.toml --output /dev/stdout", "echo first").out == "first\n" + wanted);
  write("log", "first\n");
  CHECK(run("check link.toml --output /dev/fd/3 3>>log").status == 0);
  CHECK(read("log") == "first\n" + wanted);

  REQUIRE(mkfifo(path("pipe").c_str(), 0600) == 0);
  const int reader = open(path("pipe").c_str(), O_RDONLY | O_NONBLOCK);
  CHECK(run("check link.toml --output pipe").status == 0);
  std::string piped(wanted.size(), ' ');
  CHECK(::read(reader, piped.data(), piped.size()) > 0);
  CHECK(piped == wanted);
  close(reader);
}

TEST_CASE_METHOD(Sandbox, "A destination that cannot be used is refused before the run") {
  fs::create_symlink("link.toml", path("alias"));
  fs::create_symlink("loop", path("loop"));
  const std::string scenario = read("link.toml");
  const std::string output = GENERATE("missing/out", ".", "new/", "./link.toml", "alias", "loop");
  const Outcome outcome = run("simulate link.toml --calls 1e15 --output " + output);
  CHECK(outcome.status == 2);
  CHECK_THAT(outcome.err, ContainsSubstring("cannot write " + output));
  CHECK(read("link.toml") == scenario);
}

TEST_CASE_METHOD(Sandbox, "A failure leaves an existing file as it was") {
  write("results", "kept");
  write("bad.toml", "[network");
  CHECK(run("compare bad.toml --output results").status == 2);
  CHECK(run("compare link.toml --method bottleneck --output results").status == 2);
  CHECK(run("compare bad.toml --output new").status == 2);

  const Outcome cut =
      run("compare kite.toml --calls 1e4 --format json --output results", "ulimit -f 2");
  CHECK(cut.status == 1);
  CHECK_THAT(cut.err, ContainsSubstring("cannot write results"));
  CHECK(read("results") == "kept");
  CHECK(file_count() == 4);
}

TEST_CASE_METHOD(Sandbox, "A failed write to standard output gives status 1") {
  const Outcome outcome = run("check link.toml >&-");
  CHECK(outcome.status == 1);
  CHECK_THAT(outcome.err, ContainsSubstring("cannot write the results"));
}
