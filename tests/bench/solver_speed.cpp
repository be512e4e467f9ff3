#include <fmt/format.h>

#include "cases.hpp"
#include "lossnet/solve.hpp"
#include "measure.hpp"
#include "textbook.hpp"

namespace lossnet::bench {

void solver_speed(const std::vector<Case>& cases) {
  constexpr std::int64_t kCalls = 600'000;
  fmt::print("{:<28} {:<13} {:>9} {:>15} {:>9} {:>9}\n", "Solving on one thread", "method",
             "seconds", "textbook calls", "blocking", "simulated");
  for (const Case& one : cases) {
    const PlainNetwork network(one.scenario);
    std::vector<Contender> contenders{{"textbook", kCalls + network.warmup * network.total_rate,
                                       [&] { return textbook(network, kCalls, 1).blocking(); }}};
    for (const Method method : applicable_methods(one.scenario)) {
      contenders.push_back(
          {std::string(name_of(method)), 1, [&one, method] {
             Control control;
             control.threads = 1;
             return solve(one.scenario, {.method = method}, control).blocking.network;
           }});
    }
    const std::vector<Timing> timings = race(contenders, 3);
    for (std::size_t i = 1; i < contenders.size(); ++i) {
      const double calls = timings[i].cpu_seconds / timings[0].cpu_seconds * contenders[0].work;
      fmt::print("{:<28} {:<13} {:>9.4f} {:>15.0f} {:>9.5f} {:>9.5f}\n", one.name,
                 contenders[i].name, timings[i].cpu_seconds, calls, timings[i].blocking,
                 timings[0].blocking);
    }
  }
}

}  // namespace lossnet::bench
