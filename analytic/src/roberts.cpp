#include <cmath>
#include <cstddef>
#include <limits>

#include "src/link_model.hpp"

namespace lossnet::analytic {
namespace {

// Smaller weights count as 0: subnormal numbers are slow, and have lost their digits.
constexpr double kLeastWeight = std::numeric_limits<double>::min();
// Leaves room for one step's growth, which is at most the offered bandwidth.
constexpr double kRescaleAbove = 0x1p400;

// Brings the last weight into [1, 2) without rounding. Returns how many leading ones are now 0.
int rescale(std::span<double> weights) {
  const double scale = std::ldexp(1.0, -std::ilogb(weights.back()));
  const double least = kLeastWeight / scale;
  for (double& weight : weights) weight = weight < least ? 0 : weight * scale;
  int zeros = 0;
  while (weights[zeros] == 0) ++zeros;
  return zeros;
}

}  // namespace

// j·q(j) = Σ erlangs·bandwidth·q(j − bandwidth), over the streams that the link admits with
// j − bandwidth units busy. Without reservation this is exact for Poisson arrivals (Kaufman;
// Roberts); with it, it assumes that each stream's flows in and out of a state still balance.
void roberts(const LinkLoad& link, std::vector<double>& busy) {
  busy.resize(static_cast<std::size_t>(link.capacity) + 1);
  busy[0] = 1;
  int first = 0;  // weights before it have vanished, which keeps rescaling linear in all
  for (int j = 1; j <= link.capacity; ++j) {
    const double per_unit = 1.0 / j;
    double weight = 0;
    for (std::size_t k = 0; k < link.streams.size(); ++k) {
      const Stream stream = link.streams[k];
      const int before = j - stream.bandwidth;
      if (before < 0 || link.capacity - before < stream.threshold) continue;
      weight += link.erlangs[k] * stream.bandwidth * per_unit * busy[before];
    }
    busy[j] = weight;
    if (weight < kLeastWeight) [[unlikely]] {
      busy[j] = 0;
    } else if (weight > kRescaleAbove) [[unlikely]] {
      first += rescale(std::span(busy).subspan(first, j + 1 - first));
    }
  }
}

}  // namespace lossnet::analytic
