#include "analytic/correlated/normal.hpp"

#include <algorithm>
#include <boost/math/special_functions/erf.hpp>

namespace lossnet::analytic {

double normal_threshold(double p) {
  namespace policies = boost::math::policies;
  const policies::policy<policies::promote_double<false>> in_double;
  return std::numbers::sqrt2 *
         boost::math::erfc_inv(2 * (p > 1e-280 ? std::min(p, 1 - 1e-15) : 1e-280), in_double);
}

NormalTail::NormalTail() {
  for (int i = 0; i < std::ssize(knots_); ++i) {
    const double u = (i - kMiddle) * (1.0 / kKnotsPerUnit);
    knots_[i] = {exactly(u), normal_density(u)};
  }
}

const NormalTail& NormalTail::table() {
  static const NormalTail table;
  return table;
}

}  // namespace lossnet::analytic
