// How time and memory grow with the size of a fixed-route network.
#include <fmt/format.h>

#include <cmath>
#include <fstream>
#include <optional>

#include "cases.hpp"
#include "lossnet/simulate.hpp"
#include "lossnet/solve.hpp"
#include "measure.hpp"
#include "support/networks.hpp"

namespace lossnet::bench {
namespace {

// Linux keeps the peak in /proc, and lets a process reset it.
double peak_megabytes() {
  std::ifstream status("/proc/self/status");
  for (std::string word; status >> word;) {
    if (double kilobytes = 0; word == "VmHWM:" && status >> kilobytes) return kilobytes / 1024;
  }
  return std::nan("");
}

struct Cost {
  double seconds;
  double megabytes;
};

Cost print_cost(const ScenarioSpec& spec) {
  std::ofstream("/proc/self/clear_refs") << 5;
  std::optional<Scenario> scenario;
  const Timing routes = time_once([&] {
    scenario.emplace(spec);
    return 0.0;
  });
  const Timing solved = time_once([&] { return solve(*scenario).blocking.network; });
  const Timing simulated = time_once([&] { return simulate(*scenario).network.blocking; });
  const Cost cost{routes.cpu_seconds + solved.cpu_seconds + simulated.cpu_seconds,
                  peak_megabytes()};
  fmt::print("{:<28} {:>8.2f} {:>8.2f} {:>8.2f} {:>8.0f} {:>9.5f} {:>9.5f}\n",
             fmt::format("{} demands", spec.demands.size()), routes.cpu_seconds, solved.cpu_seconds,
             simulated.cpu_seconds, cost.megabytes, solved.blocking, simulated.blocking);
  return cost;
}

}  // namespace

void scaling(const std::vector<Case>& /*cases*/) {
  const ScenarioSpec whole = testing::planned_mesh(1000, 1, Policy::fixed);
  fmt::print("{:<28} {:>8} {:>8} {:>8} {:>8} {:>9} {:>9}\n", "CPU seconds on 1,000 nodes", "routes",
             "solve", "simulate", "peak MB", "blocking", "simulated");
  const Cost tenth = print_cost(thinned(whole, whole.demands.size() / 10));
  const Cost all = print_cost(whole);
  fmt::print("Ten times the demands take {:.1f}x the time and {:.1f}x the memory\n",
             all.seconds / tenth.seconds, all.megabytes / tenth.megabytes);
}

}  // namespace lossnet::bench
