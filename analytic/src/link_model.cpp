#include "src/link_model.hpp"

#include <algorithm>
#include <cstddef>

#include "lossnet/error.hpp"

namespace lossnet::analytic {

void FreeCapacity::assign_busy(std::span<const double> weights) {
  const std::size_t last = weights.size() - 1;
  exactly_.resize(weights.size());
  below_.resize(weights.size());
  at_least_.resize(weights.size());
  double fuller = 0;
  double total = 0;
  double units = 0;
  for (std::size_t n = 0; n <= last; ++n) {
    below_[n] = fuller;
    fuller += weights[last - n];
    total += weights[n];
    at_least_[last - n] = total;
    units += static_cast<double>(n) * weights[n];
  }
  const double scale = 1 / total;
  for (std::size_t n = 0; n <= last; ++n) {
    exactly_[n] = weights[last - n] * scale;
    below_[n] = std::min(below_[n] * scale, 1.0);
    at_least_[n] *= scale;
  }
  mean_busy_ = units * scale;
}

LinkSolver link_solver(LinkModel model) {
  switch (model) {
    case LinkModel::roberts:
      return roberts;
  }
  throw InputError("link_model is not one of the link models");
}

}  // namespace lossnet::analytic
