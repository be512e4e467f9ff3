#include "lossnet/shortcuts.hpp"

#include <fmt/format.h>

#include "cases.hpp"
#include "lossnet/scenario_file.hpp"
#include "measure.hpp"
#include "support/reference.hpp"
#include "textbook.hpp"

namespace lossnet::bench {

void shortcut_speed(const std::vector<Case>& /*cases*/) {
  constexpr std::int64_t kCalls = 2'000'000;
  const Scenario backbone = load_scenario(testing::source_path("configs/backbone17.toml"));
  // The baseline runs on a standard case, so that this part compares with the others.
  const PlainNetwork network(load_scenario(testing::source_path("configs/nsfnet.toml")));
  AdditionSearch search;
  const std::vector<Contender> contenders{
      {"textbook", kCalls + network.warmup * network.total_rate,
       [&] { return textbook(network, kCalls, 1).blocking(); }},
      {"shortcuts", 1, [&] {
         search = shortcuts(backbone, nullptr, {.add = {3}}, {.threads = 1}).searches[0];
         return search.best.gain;
       }}};
  const std::vector<Timing> timings = race(contenders, 3);
  fmt::print("{:<28} {:>9} {:>9} {:>15} {:>9}\n", "Adding 3 links on one thread", "ways", "seconds",
             "textbook calls", "best gain");
  fmt::print("{:<28} {:>9} {:>9.3f} {:>15.0f} {:>9.4f}\n", "backbone17", search.tried,
             timings[1].cpu_seconds,
             timings[1].cpu_seconds / timings[0].cpu_seconds * contenders[0].work,
             search.best.gain);
}

}  // namespace lossnet::bench
