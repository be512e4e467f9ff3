// Variance times CPU time: how long each simulator takes to reach the same interval.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "cases.hpp"
#include "lossnet/simulate.hpp"
#include "measure.hpp"
#include "textbook.hpp"

namespace lossnet::bench {
namespace {

/// Each demand's spread over independent runs.
class Spread {
 public:
  explicit Spread(std::size_t demands) : sums_(demands), squares_(demands) {}

  void add(const std::vector<double>& blocking, double seconds) {
    for (std::size_t d = 0; d < blocking.size(); ++d) {
      sums_[d] += blocking[d];
      squares_[d] += blocking[d] * blocking[d];
    }
    seconds_.push_back(seconds);
  }

  [[nodiscard]] double mean(std::size_t d) const { return sums_[d] / runs(); }
  [[nodiscard]] double variance(std::size_t d) const {
    return (squares_[d] - sums_[d] * mean(d)) / (runs() - 1);
  }
  [[nodiscard]] const std::vector<double>& seconds() const { return seconds_; }

 private:
  [[nodiscard]] double runs() const { return static_cast<double>(seconds_.size()); }

  std::vector<double> sums_;
  std::vector<double> squares_;
  std::vector<double> seconds_;
};

double median(std::vector<double> values) {
  if (values.empty()) return std::nan("");
  const auto middle = values.begin() + std::ssize(values) / 2;
  std::nth_element(values.begin(), middle, values.end());
  return *middle;
}

}  // namespace

// Neither simulator is charged for its warm-up, whose share vanishes in a long run.
void efficiency(const std::vector<Case>& cases) {
  constexpr std::uint64_t kRuns = 30;
  constexpr std::int64_t kTheirCalls = 500'000;
  constexpr std::uint64_t kOurCalls = 3'000'000;
  fmt::print("{:<28} {:>9} {:>9} {:>9} {:>9} {:>9}\n", "Median demand's gain", "variance", "speed",
             "product", "blocking", "textbook");
  for (const Case& one : cases) {
    const PlainNetwork network(one.scenario);
    const double counted = kTheirCalls / (kTheirCalls + network.warmup * network.total_rate);
    std::vector<double> blocking(network.demands.size());
    Spread ours(blocking.size());
    Spread theirs(blocking.size());
    double our_network = 0;
    double their_network = 0;
    for (std::uint64_t seed = 1; seed <= kRuns; ++seed) {
      const Timing their_run = time_once([&] {
        const Counts counts = textbook(network, kTheirCalls, seed);
        for (std::size_t d = 0; d < blocking.size(); ++d) {
          blocking[d] = static_cast<double>(counts.blocked[d]) /
                        static_cast<double>(std::max<std::int64_t>(1, counts.offered[d]));
        }
        return counts.blocking();
      });
      theirs.add(blocking, their_run.cpu_seconds * counted);
      their_network += their_run.blocking / kRuns;
      double our_warmup = 0;
      const Timing our_run = time_once([&] {
        const SimulationResult result =
            simulate(one.scenario, {.seed = seed, .calls = kOurCalls}, {.threads = 1});
        for (std::size_t d = 0; d < blocking.size(); ++d) blocking[d] = result.demands[d].blocking;
        our_warmup = result.warmup * result.replications * network.total_rate;
        return result.network.blocking;
      });
      ours.add(blocking, our_run.cpu_seconds * kOurCalls / (kOurCalls + our_warmup));
      our_network += our_run.blocking / kRuns;
    }
    const double length = static_cast<double>(kOurCalls) / kTheirCalls;
    std::vector<double> gains;
    for (std::size_t d = 0; d < blocking.size(); ++d) {
      if (theirs.variance(d) <= 0 || ours.variance(d) <= 0) continue;  // never seen blocked
      gains.push_back(theirs.variance(d) / ours.variance(d) / length);
    }
    const double speed = median(theirs.seconds()) / median(ours.seconds()) * length;
    fmt::print("{:<28} {:>8.1f}x {:>8.1f}x {:>8.0f}x {:>9.5f} {:>9.5f}\n", one.name, median(gains),
               speed, median(gains) * speed, our_network, their_network);
  }
}

}  // namespace lossnet::bench
