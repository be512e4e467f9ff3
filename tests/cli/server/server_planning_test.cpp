#ifdef LOSSNET_WITH_HTTPLIB

#include <chrono>
#include <cmath>
#include <filesystem>
#include <future>
#include <thread>

#include "server.hpp"
#include "support/catch.hpp"
#include "support/reference.hpp"

namespace lossnet::testing {
namespace {

// Calls take the first link. With that one down they take the second, where Erlang's formula gives
// E(1, 1) = 1/2 in place of E(1, 2) = 1/5.
constexpr const char* kTwinLinks = R"([network]
nodes = [{ name = "A", x = 0, y = 0 }, { name = "B", x = 1, y = 0 }]
links = [{ from = "A", to = "B", capacity = 2 }, { from = "A", to = "B", capacity = 1 }]
[traffic]
demands = [{ from = "A", to = "B", erlangs = 1 }]
)";

nlohmann::json when_ended(const ServedSandbox& box, const std::string& route, const Reply& start) {
  REQUIRE(start.status == 200);
  const std::string target = "/api/" + route + "?id=" + start.json().at("id").get<std::string>();
  for (;; std::this_thread::sleep_for(std::chrono::milliseconds(5))) {
    nlohmann::json now = box.get(target).json();
    if (now.at("state") != "running" && now.at("state") != "queued") return now;
  }
}

// Three half-widths of a 95% interval are over five standard errors.
bool simulated_near(const nlohmann::json& result, double truth) {
  const nlohmann::json& network = result.at("simulation").at("network");
  const double width = network.at("high").get<double>() - network.at("low").get<double>();
  return std::abs(network.at("blocking").get<double>() - truth) <= 1.5 * width;
}

TEST_CASE_METHOD(ServedSandbox, "A link that is down is so in solves, simulations and runs",
                 "[server]") {
  nlohmann::json body{{"text", kTwinLinks}};
  CHECK(simulated_near(post("simulate", body).json(), 0.2));
  body["down"] = {0};
  CHECK(simulated_near(post("simulate", body).json(), 0.5));
  CHECK_FALSE(std::filesystem::exists(path("runs")));
  const double solved = post("solve", body).json().at("solutions")[0].at("network").at("blocking");
  CHECK(std::abs(solved - 0.5) < 1e-9);

  body["kind"] = "compare";
  body["settings"] = {{"calls", 20'000}};
  const nlohmann::json run = when_ended(*this, "run", post("runs", body));
  CHECK_THAT(run.at("outage").get<std::string>(), ContainsSubstring("A:B#1"));
  CHECK(simulated_near(get("/api/run/result?id=" + run.at("id").get<std::string>()).json(), 0.5));

  for (const char* wrong : {"[2]", "[-1]", "[0.5]", "[4294967296]", "0", R"(["A:B"])"}) {
    CAPTURE(wrong);
    body["down"] = nlohmann::json::parse(wrong);
    for (const char* route : {"solve", "simulate", "digest", "runs"}) {
      CHECK(post(route, body).verdict() == "400 input");
    }
  }
}

TEST_CASE_METHOD(ServedSandbox, "A run has the digest of its scenario and load", "[server]") {
  const auto digest = [&](const nlohmann::json& body) -> std::string {
    return post("digest", body).json().at("digest");
  };
  const std::string text = kTwinLinks;
  const auto edited = [&](const std::string& from, const std::string& to) {
    return std::string(text).replace(text.find(from), from.size(), to);
  };
  nlohmann::json body{
      {"text", text}, {"kind", "compare"}, {"settings", {{"calls", 1000}, {"scale", 2}}}};
  const std::string kept = post("runs", body).json().at("digest");
  CHECK(kept == digest({{"text", "# Moved.\n" + edited("x = 1", "x = 7")}, {"scale", 2}}));
  CHECK(kept != digest({{"text", text}}));
  CHECK(kept != digest({{"text", edited("capacity = 2", "capacity = 3")}, {"scale", 2}}));
  CHECK(kept != digest({{"text", text}, {"scale", 2}, {"down", {1}}}));
  body["settings"]["policy"] = "sequential";
  CHECK_FALSE(post("runs", body).json().contains("digest"));
}

TEST_CASE_METHOD(ServedSandbox, "A short simulation can be cancelled", "[server]") {
  // At this load the simulation needs splitting, which takes far longer than a request.
  const nlohmann::json body{
      {"text", read_text(source_path("configs/mesh16.toml"))}, {"scale", 0.6}, {"client", "tab"}};
  auto reply = std::async(std::launch::async, [&] { return post("simulate", body); });
  while (reply.wait_for(std::chrono::milliseconds(5)) != std::future_status::ready) {
    CHECK(send(request("DELETE /api/simulate?client=tab", "")).status == 200);
  }
  CHECK(reply.get().verdict() == "409 superseded");
}

TEST_CASE_METHOD(ServedSandbox, "The server dimensions in the background", "[server]") {
  // E(10, 17) = 0.0129 and E(10, 18) = 0.0071, and 18 is a multiple of the module.
  nlohmann::json body{{"text", R"(network.links = [{ from = "A", to = "B", capacity = 6 }]
traffic.demands = [{ from = "A", to = "B", erlangs = 5 }])"},
                      {"scale", 2},
                      {"target", 0.01},
                      {"module", 6},
                      {"keep", true}};
  const nlohmann::json design = when_ended(*this, "design", post("designs", body));
  REQUIRE(design.at("state") == "done");
  CHECK(design.at("capacities") == nlohmann::json::array({18}));
  CHECK(design.at("result").at("links")[0].at("capacity") == 18);
  CHECK(get("/api/design?id=0").verdict() == "404 not_found");

  for (const char* wrong :
       {R"({"target": null})", R"({"target": 1})", R"({"failure_target": 0})", R"({"module": 1.5})",
        R"({"cost": "gold"})", R"({"by": "guess"})", R"({"method": "auto"})", R"({"keep": 1})"}) {
    CAPTURE(wrong);
    nlohmann::json refused = body;
    refused.update(nlohmann::json::parse(wrong));
    CHECK(post("designs", refused).verdict() == "400 input");
  }

  body = {{"text", read_text(source_path("configs/mesh16.toml"))},
          {"target", 0.01},
          {"by", "simulation"}};
  const Reply first = post("designs", body);
  const Reply second = post("designs", body);
  CHECK(send(request("DELETE /api/design?id=" + second.json().at("id").get<std::string>(), ""))
            .status == 200);
  for (const Reply& stopped : {first, second}) {
    const nlohmann::json ended = when_ended(*this, "design", stopped);
    CHECK(ended.at("state") == "cancelled");
    CHECK_FALSE(ended.contains("capacities"));
  }
}

}  // namespace
}  // namespace lossnet::testing

#endif
