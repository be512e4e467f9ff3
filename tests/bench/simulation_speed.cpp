#include <fmt/format.h>

#include "cases.hpp"
#include "lossnet/simulate.hpp"
#include "measure.hpp"
#include "textbook.hpp"

namespace lossnet::bench {
namespace {

// Every contender is credited with its warm-up too, so that runs of any length compare.
Contender ours(std::string name, const Scenario& scenario, const SimulationOptions& options,
               int threads = 1) {
  Control control;
  control.threads = threads;
  const auto run = [=] { return simulate(scenario, options, control); };
  const SimulationResult trial = run();
  const double warmup = trial.warmup * trial.replications * PlainNetwork(scenario).total_rate;
  return {std::move(name), static_cast<double>(trial.calls) + warmup,
          [=] { return run().network.blocking; }};
}

Contender peer(std::string name, const PlainNetwork& network, std::int64_t calls,
               decltype(textbook) simulator) {
  return {std::move(name), static_cast<double>(calls) + network.warmup * network.total_rate,
          [=] { return simulator(network, calls, 1).blocking(); }};
}

}  // namespace

void simulation_speed(const std::vector<Case>& cases) {
  fmt::print("Calls per CPU second on one thread\n");
  for (const auto& [name, scenario] : cases) {
    const PlainNetwork network(scenario);
    std::vector<Contender> contenders{peer("textbook", network, 600'000, textbook)};
#ifdef LOSSNET_HAVE_NS3
    contenders.push_back(peer("ns-3", network, 200'000, ns3_peer));
#endif
    contenders.push_back(
        ours("calendar", scenario, {.calls = 500'000, .engine = Engine::calendar}));
    for (const Kernel kernel : available_kernels()) {
      const std::uint64_t calls = kernel == Kernel::plain ? 1'000'000 : 4'000'000;
      contenders.push_back(ours(fmt::format("jump, {}", name_of(kernel)), scenario,
                                {.calls = calls, .kernel = kernel}));
    }
    contenders.push_back(
        ours("jump, counting only", scenario, {.calls = 4'000'000, .estimator = Estimator::count}));
    const std::vector<Timing> timings = race(contenders);
    fmt::print("\n{:<28} {:>10} {:>9} {:>10}\n", name, "million/s", "ratio", "blocking");
    const double baseline = contenders[0].work / timings[0].cpu_seconds;
    for (std::size_t i = 0; i < contenders.size(); ++i) {
      const double rate = contenders[i].work / timings[i].cpu_seconds;
      fmt::print("  {:<26} {:>10.1f} {:>8.1f}x {:>10.5f}\n", contenders[i].name, rate / 1e6,
                 rate / baseline, timings[i].blocking);
    }
  }
}

void thread_speed(const std::vector<Case>& cases) {
  fmt::print("{:<28} {:>12} {:>12} {:>9}\n", "Seconds for 2e7 calls", "one thread", "two threads",
             "ratio");
  for (const auto& [name, scenario] : cases) {
    const SimulationOptions options{.calls = 20'000'000};
    const std::vector<Timing> timings =
        race({ours("", scenario, options, 1), ours("", scenario, options, 2)}, 7);
    fmt::print("{:<28} {:>12.3f} {:>12.3f} {:>8.2f}x\n", name, timings[0].wall_seconds,
               timings[1].wall_seconds, timings[0].wall_seconds / timings[1].wall_seconds);
  }
}

}  // namespace lossnet::bench
