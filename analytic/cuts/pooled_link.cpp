// In the formulas the link has C units, and class k has the width w_k, the arrival rate λ_k, the
// mean holding time 1/μ_k and the cost c_k for each lost call.
#include "analytic/cuts/pooled_link.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <limits>
#include <numeric>
#include <vector>

namespace lossnet::analytic::cuts {
namespace {

// Wider calls are measured in a larger unit, which bounds the work for each level of occupancy.
constexpr std::int64_t kWidestPooled = 64;

// By Little's law the carried calls hold Σ λ_k (1 − B_k) w_k / μ_k ≤ C units on average. The least
// loss under that constraint is a fractional knapsack problem.
double fluid_loss(std::vector<PooledClass> classes, std::int64_t capacity) {
  const auto unit_time = [](const PooledClass& k) {
    return static_cast<double>(k.width) * k.holding;
  };
  std::ranges::stable_sort(classes, {}, [&](const auto& k) { return unit_time(k) / k.cost; });
  auto room = static_cast<double>(capacity);
  double loss = 0;
  for (const PooledClass& k : classes) {
    const double carried = k.width > capacity ? 0 : std::min(k.rate, room / unit_time(k));
    room = std::max(room - carried * unit_time(k), 0.0);
    loss += k.cost * (k.rate - carried);
  }
  return loss;
}

// The classes that hold for at least `holding` = 1/μ, with their widths and the capacity rounded
// down to whole multiples of `unit`. Leaving calls out and rounding down can only lower the loss.
class RelaxedLink {
 public:
  RelaxedLink(std::span<const PooledClass> classes, std::int64_t capacity, std::int64_t unit,
              double holding)
      : capacity_(capacity / unit), holding_(holding) {
    for (PooledClass k : classes) {
      k.width = std::min(k.width / unit, kWidestPooled);
      if (k.width == 0 || k.holding < holding) continue;
      classes_.push_back(k);
      widest_ = std::max(widest_, k.width);
      offered_ += k.cost * k.rate;
    }
  }

  [[nodiscard]] double offered() const { return offered_; }

  // Every policy loses at least g if there are prices 0 ≤ D(1) ≤ ... ≤ D(C) of the busy units with
  //
  //   g + u μ D(u) ≤ Σ_k λ_k min(c_k, D(u + 1) + ... + D(u + w_k))   for u = 0, ..., C,
  //
  // where D is infinite above C. This is the optimality inequality of an average-cost Markov
  // decision process. The largest such prices follow one by one from u = C downward.
  [[nodiscard]] bool loses_at_least(double g) const {
    std::array<double, kWidestPooled + 1> ahead{};  // D(u + 1) + ... + D(u + w), by w
    std::fill(ahead.begin() + 1, ahead.end(), std::numeric_limits<double>::infinity());
    for (std::int64_t u = capacity_;; --u) {
      double charged = 0;
      double level = 0;  // the same sum, if no price were above D(u + 1)
      for (const PooledClass& k : classes_) {
        charged += k.rate * std::min(k.cost, ahead[k.width]);
        level += k.rate * std::min(k.cost, static_cast<double>(k.width) * ahead[1]);
      }
      if (charged < g) return false;
      const double leaving = static_cast<double>(u) / holding_;
      // In the second case D(u + 1) serves as the price of all the lower units too.
      if (u == 0 || g + leaving * ahead[1] <= level) return true;
      const double price = std::min(ahead[1], (charged - g) / leaving);
      for (std::int64_t w = widest_; w > 0; --w) ahead[w] = ahead[w - 1] + price;
    }
  }

 private:
  std::vector<PooledClass> classes_;
  std::int64_t capacity_;
  double holding_;
  std::int64_t widest_ = 0;
  double offered_ = 0;
};

// Up to 8 of the distinct values, evenly spread from the least.
template <class T>
std::vector<T> some_values(std::span<const PooledClass> classes, T PooledClass::*member) {
  constexpr std::size_t kMost = 8;
  std::vector<T> values;
  for (const PooledClass& k : classes) values.push_back(k.*member);
  std::ranges::sort(values);
  values.erase(std::unique(values.begin(), values.end()), values.end());
  const std::size_t count = std::min(values.size(), kMost);
  for (std::size_t i = 0; i < count; ++i) values[i] = values[i * values.size() / count];
  values.resize(count);
  return values;
}

}  // namespace

// The best bound of several relaxed links, each found by bisection on the logarithm of the loss.
double least_loss(std::span<const PooledClass> classes, std::int64_t capacity, double precision) {
  constexpr double kLeastShare = 1e-280;  // of the offered cost; smaller losses count as 0
  if (classes.empty()) return 0;
  std::int64_t divisor = 0;
  std::int64_t widest = 0;
  for (const PooledClass& k : classes) {
    divisor = std::gcd(divisor, k.width);
    widest = std::max(widest, k.width);
  }
  std::vector<std::int64_t> units = some_values(classes, &PooledClass::width);
  const std::int64_t finest = std::max(divisor, (widest + kWidestPooled - 1) / kWidestPooled);
  if (finest != units.front()) units.push_back(finest);

  double best = fluid_loss({classes.begin(), classes.end()}, capacity);
  for (const double holding : some_values(classes, &PooledClass::holding)) {
    for (const std::int64_t unit : units) {
      const RelaxedLink link(classes, capacity, unit, holding);
      double high = link.offered();
      double low = std::max({best, kLeastShare * high, std::numeric_limits<double>::min()});
      if (low >= high || !link.loses_at_least(low)) continue;
      while (high > low * (1 + precision)) {
        const double middle = std::sqrt(low) * std::sqrt(high);
        (link.loses_at_least(middle) ? low : high) = middle;
      }
      best = low;
    }
  }
  return best;
}

}  // namespace lossnet::analytic::cuts
