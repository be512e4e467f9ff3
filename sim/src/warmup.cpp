#include "src/warmup.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "src/statistics/mixing.hpp"

namespace lossnet::sim {
namespace {

/// Runs the warm-up in windows, and keeps its length in arrivals for each replication.
class Windows {
 public:
  explicit Windows(Ensemble& ensemble) : ensemble_(ensemble) {}

  void run(double calls) {
    const std::uint64_t all = static_cast<std::uint64_t>(std::ceil(calls)) * ensemble_.size();
    ensemble_.forget();
    ensemble_.run(all, "warming up", static_cast<double>(all));
    length_ += static_cast<double>(ensemble_.calls()) / static_cast<double>(ensemble_.size());
  }
  [[nodiscard]] double length() const { return length_; }

 private:
  Ensemble& ensemble_;
  double length_ = 0;
};

// Routing can make a network far slower than its holding times. So the warm-up goes on, by half
// again each time, while its last third still tells the two starts apart; a difference that has
// only just sunk into the noise is not gone, so one more window follows. It also waits for
// sticky alternates to settle.
void run_until_starts_agree(Ensemble& ensemble, Windows& windows, const Network& network,
                            double planned, double most) {
  constexpr double kSignificance = 0.01;
  const auto starts_differ = [&] {
    return start_effect(network, ensemble.tallies()).p_value < kSignificance;
  };
  windows.run(planned * 2 / 3);
  windows.run(planned / 3);
  bool differed = false;
  while (windows.length() < most && !ensemble.stopped()) {
    const bool differ = starts_differ();
    const bool unsettled =
        unsettled_sticky_share(network, ensemble.tallies(), kSettlingRedraws / 3) > 0.2;
    if (!differ && !differed && !unsettled) break;
    differed = differ;
    windows.run(std::min(windows.length() / 2, most - windows.length()));
  }
}

}  // namespace

void warm_up(Ensemble& ensemble, const Network& network, const Settings& settings,
             const SimulationOptions& options, SimulationResult& result) {
  Windows windows(ensemble);
  const double needed = settings.relaxation_calls;
  if (options.warmup) {
    windows.run(*options.warmup * network.rate);
    result.warmup = *options.warmup;
  } else {
    const double counted = static_cast<double>(options.calls.value_or(options.max_calls / 16)) /
                           static_cast<double>(ensemble.size());
    const double most = std::min(settings.most_warmup_calls, std::max(4 * needed, counted));
    run_until_starts_agree(ensemble, windows, network, std::min(needed, most), most);
    result.warmup = windows.length() / network.rate;
  }
  ensemble.forget();
  if (ensemble.stopped() || windows.length() >= needed * (options.warmup ? 0.5 : 0.99)) return;
  result.warnings.push_back(fmt::format(
      "the warm-up of {:.3g} {}, so the estimates may be biased; this scenario needs about {:.3g}",
      result.warmup, options.warmup ? "is short" : "was cut short to save time",
      needed / network.rate));
}

}  // namespace lossnet::sim
