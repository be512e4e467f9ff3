// The link model under loads that depend on the free capacity.
#include <algorithm>
#include <cmath>

#include "analytic/steering/level_loads.hpp"

namespace lossnet::analytic {

// The probability of i busy units is proportional to q(i), where q(0) = 1 and
//
//   i q(i) = Σ_b b a_jb(C − i + b) q(i − b).
//
// With one bandwidth this is the balance equation of a birth-death process. With several it is the
// Kaufman-Roberts recursion, which assumes that each bandwidth's flows balance by themselves.
//
// Taking the same flow out of the units that a state gains and of those that it loses keeps its
// drift, and lowers its noise.
void LevelLoads::occupy(std::span<const double> loads, Occupancies& links,
                        std::span<const Drive> drives) const {
  constexpr double kLargestTilt = 100;  // keeps the weights finite
  links.resize(free_.size());
  std::vector<double> gains(bandwidths_.size());  // units gained for each Erlang
  std::vector<double> kept;                       // the share of each state's arrivals that stays
  for (LinkId link = 0; link < std::ssize(links); ++link) {
    const int capacity = scenario_.links()[link].capacity;
    const Drive drive = drives.empty() ? Drive{} : drives[link];
    for (std::size_t k = 0; k < gains.size(); ++k) {
      gains[k] = bandwidths_[k] * std::exp(std::min(drive.tilt * bandwidths_[k], kLargestTilt));
    }
    const double* const full = &loads[row(link, 0)];
    const auto gained = [&](std::size_t k, int i) {
      return gains[k] * full[k * (capacity + 1) + capacity - i];
    };
    kept.assign(capacity + 1, 1);
    std::vector<double>& busy = links[link];
    GrowingWeights weights(busy, capacity);
    for (int i = 1; i <= capacity; ++i) {
      double up = 0;
      double weight = 0;
      for (std::size_t k = 0; k < gains.size(); ++k) {
        up += gained(k, i);
        const int before = i - bandwidths_[k];
        if (before >= 0) weight += gained(k, before) * kept[before] * busy[before];
      }
      const double taken = drive.common * std::min<double>(up, i);
      if (taken != 0) kept[i] = 1 - taken / up;
      weights.set(i, weight * (1 / (i - taken)));
    }
    double total = 0;
    for (const double weight : busy) total += weight;
    const double scale = 1 / total;
    for (double& weight : busy) weight *= scale;
  }
}

double LevelLoads::carried(LinkId link, std::span<const double> loads,
                           std::span<const double> busy) const {
  double units = 0;
  for (std::size_t k = 0; k < bandwidths_.size(); ++k) {
    for (std::size_t n = 0; n < busy.size(); ++n) {
      units += bandwidths_[k] * loads[row(link, k) + n] * busy[busy.size() - 1 - n];
    }
  }
  return units;
}

}  // namespace lossnet::analytic
