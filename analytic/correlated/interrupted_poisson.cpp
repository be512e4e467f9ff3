// The formulas use the ratios δ_n of the (n + 1)-th factorial moment to the n-th. So δ_0 is the
// mean, δ_1 − δ_0 the peak, and the third cumulant is δ_0 (δ_1 (δ_2 − δ_1) + peak (peak − δ_0)).
#include "analytic/correlated/interrupted_poisson.hpp"

#include <algorithm>
#include <cmath>

namespace lossnet::analytic {

// A Erlangs on N circuits have δ_n (N − A + n + δ_{n−1}) = n A (Kosten, 1937), and δ_1 gives N.
// That recursion is unstable, so δ_{n−1} is taken for δ_n less its slope, which leaves a quadratic.
//
// A process with the rate λ and the switching rates ω and s − ω has δ_n = λ (ω + n) / (s + n).
double OverflowLoad::third(double order) const {
  if (!(peak > 0)) return 0;
  const double second = mean + peak;
  const double shift = load / second - mean - 1 + order;
  double ratio = load;
  for (int pass = 0; pass < 4; ++pass) {
    const double b = shift - (load - ratio) / (2 * ratio + shift);
    const double sum = std::abs(b) + std::sqrt(b * b + 4 * order * load);
    ratio = b > 0 ? 2 * order * load / sum : sum / 2;
  }
  const double growth = std::max(1.0, (ratio - mean) / peak);  // = n (s + 1) / (s + n)
  const double pace =
      std::clamp(order * (growth - 1) / (order * (growth + 1) - 2 * growth), 0.0, 1.0);
  return mean * peak * (second * (growth < order ? pace : 1) + peak - mean);
}

double Moments::pace() const {
  if (!(peak() > 0)) return 0;
  const double rise = (third / mean - peak() * (peak() - mean)) / (mean + peak());
  return std::clamp(rise / peak(), 0.0, 1.0);
}

void InterruptedPoisson::fit(double mean, double peak, double pace) {
  pace = std::clamp(pace, 1e-3, 1 - 1e-6);
  const double switching = 2 * pace / (1 - pace);
  const double above = peak * (switching + 1);
  peak_ = peak;
  rate_ = mean + above;
  on_ = switching * mean / rate_;
  off_ = switching * above / rate_;
}

// In Takács's formula for the blocking, the largest term has the order n with n + δ_n − δ_0 =
// spare.
double InterruptedPoisson::decisive_order(double spare) const {
  const double switching = on_ + off_;
  const double b = switching + peak_ * (switching + 1) - spare;
  return (std::sqrt(b * b + 4 * std::max(spare, 0.0) * switching) - b) / 2;
}

// The chain on the busy circuits and the switch is solved by eliminating its levels from the top,
// without subtraction. A step's matrix takes the probabilities of off and on to the next level's.
const std::vector<double>& InterruptedPoisson::profile(std::size_t circuits, std::size_t admitting,
                                                       double poisson) {
  steps_.resize(circuits + 1);
  profile_.resize(circuits + 1);
  double on = on_;  // these two include the switching during a stay at higher levels
  double off = off_;
  for (std::size_t n = circuits; n > 0; --n) {
    const auto busy = static_cast<double>(n);
    const double per = 1 / (busy + on + off);
    const double while_off = poisson * per;
    const double while_on = (poisson + (n <= admitting ? rate_ : 0)) * per;
    steps_[n] = {while_off * (busy + off), while_off * on, while_on * off, while_on * (busy + on)};
    on = on_ + steps_[n][1];
    off = off_ + steps_[n][2];
  }
  double chance = on / (on + off);  // that the switch is on
  for (std::size_t n = 0; n <= circuits; ++n) {
    if (n > 0) {
      const double is_off = (1 - chance) * steps_[n][0] + chance * steps_[n][2];
      const double is_on = (1 - chance) * steps_[n][1] + chance * steps_[n][3];
      if (is_on > 0) chance = is_on / (is_on + is_off);
    }
    profile_[n] = chance * (on_ + off_) / on_;
  }
  return profile_;
}

}  // namespace lossnet::analytic
