#include "lossnet/erlang.hpp"

#include <fmt/format.h>

#include <bit>
#include <cmath>
#include <limits>
#include <numbers>

#include "lossnet/error.hpp"

namespace lossnet {
namespace {

// Σ over k ≥ 1 of factor(1)···factor(k), for factors that fall, from at most 1.
long double sum_of_products(const auto& factor) {
  long double sum = 0;
  long double term = 1;
  for (long double k = 1; term > 1e-24L * sum; ++k) {
    term *= factor(k);
    sum += term;
  }
  return sum;
}

// ln P(N = n) for Poisson N with a mean below n. For large n, Stirling's series lets the large
// terms cancel on paper: what is left of them is n·(u − ln(1 + u)), with u = mean / n − 1.
long double ln_poisson(long double mean, long double n) {
  if (n < 1000) {
    if (n != std::floor(n)) return n * std::log(mean) - mean - std::log(std::tgamma(n + 1));
    long double sum = -mean;
    for (int k = 1; k <= n; ++k) sum += std::log(mean / k);
    return sum;
  }
  const long double u = (mean - n) / n;
  const long double deviance = n * (u - (u > -0.5L ? std::log1p(u) : std::log(mean / n)));
  return -deviance - std::log(2 * std::numbers::pi_v<long double> * n) / 2 -
         (1 - 1 / (30 * n * n)) / (12 * n);
}

// 1 / E(a, f) − 1 = f a^−f e^a Γ(f, a) for 0 ≤ f < 1, by Legendre's continued fraction for the
// incomplete gamma function. For a ≥ 1 this depth leaves an error below that of rounding.
long double fractional_odds(long double a, long double f) {
  if (f == 0) return 0;
  long double rest = 0;
  for (int k = 200; k > 0; --k) rest = k * (k - f) / (a + 2 * k + 1 - f - rest);
  return f / (a + 1 - f - rest);
}

// The least n in (low, high] that passes, if `high` does and all above a passing one do.
std::int64_t least_passing(std::int64_t low, std::int64_t high, const auto& passes) {
  while (high - low > 1) {
    const std::int64_t middle = low + (high - low) / 2;
    (passes(middle) ? high : low) = middle;
  }
  return high;
}

// The largest load that is not too much. Positive doubles are ordered as their bits are, so this
// finds every digit at any size.
double largest_load(const auto& is_too_much) {
  const std::int64_t first =
      least_passing(0, std::bit_cast<std::int64_t>(1e300),
                    [&](std::int64_t bits) { return is_too_much(std::bit_cast<double>(bits)); });
  return std::bit_cast<double>(first - 1);
}

// The logarithm of a target, eased for rounding so that E(1, 2) meets 0.2.
double ln_erlang_target(double blocking) {
  if (!(blocking >= 0 && blocking <= 1)) {
    throw InputError(fmt::format("blocking is {}; it must be from 0 to 1", blocking));
  }
  return std::log(blocking) * (1 - 2 * std::numeric_limits<double>::epsilon());
}

}  // namespace

// Erlang's formula is E(a, C) = P(N = C) / P(N ≤ C), where N is Poisson with mean a. It assumes
// Poisson arrivals, and holds for any distribution of holding times (Kelly, 1991). The sum runs
// from C away from the mean, so that its terms fall and about √C of them suffice.
//
// For real C, P(N ≤ C) becomes Γ(C + 1, a) / Γ(C + 1) (Jagerman, 1974). The sum above C is then the
// power series of the incomplete gamma function. The sum below C unrolls the recursion
// 1 / E(a, C) = 1 + C / (a E(a, C − 1)), and ends at the fractional part of C.
double continuous_erlang_ln_blocking(double erlangs, double circuits) {
  if (!(erlangs >= 0 && std::isfinite(erlangs))) {
    throw InputError(fmt::format("erlangs is {}; it must be finite, and 0 or more", erlangs));
  }
  if (!(circuits >= 0 && circuits <= static_cast<double>(kMaxCircuits))) {
    throw InputError(
        fmt::format("circuits is {}; it must be from 0 to {}", circuits, kMaxCircuits));
  }
  if (circuits == 0) return 0;
  if (erlangs == 0) return -std::numeric_limits<double>::infinity();
  const long double a = erlangs;
  const auto c = static_cast<long double>(circuits);
  if (c <= a && a >= 1) {
    const long double whole = std::floor(c);
    const long double below = sum_of_products([&](long double k) {
      if (k <= whole) return (c + 1 - k) / a;
      return k == whole + 1 ? fractional_odds(a, c - whole) : 0;
    });
    return static_cast<double>(-std::log1p(below));
  }
  const long double at = ln_poisson(a, c);
  if (at < -100) return static_cast<double>(at);  // P(N > C) is lost in rounding
  const long double above = sum_of_products([&](long double k) { return a / (c + k); });
  return static_cast<double>(at - std::log1p(-std::exp(at) * above));
}

double erlang_ln_blocking(double erlangs, std::int64_t circuits) {
  return continuous_erlang_ln_blocking(erlangs, static_cast<double>(circuits));
}

std::int64_t erlang_circuits(double erlangs, double blocking) {
  const double target = ln_erlang_target(blocking);
  const auto meets = [&](std::int64_t circuits) {
    return erlang_ln_blocking(erlangs, circuits) <= target;
  };
  if (!meets(kMaxCircuits)) {
    throw InputError(blocking == 0
                         ? "no number of circuits makes the blocking 0 while there is traffic"
                         : fmt::format("{} Erlangs need more than {} circuits for a blocking of {}",
                                       erlangs, kMaxCircuits, blocking));
  }
  return least_passing(-1, kMaxCircuits, meets);
}

double continuous_erlang_circuits(double erlangs, double blocking) {
  const auto whole = static_cast<double>(erlang_circuits(erlangs, blocking));
  // Without traffic, any share of a circuit will do.
  if (whole == 0 || erlangs == 0) return 0;
  const double target = std::log(blocking);
  return std::bit_cast<double>(least_passing(
      std::bit_cast<std::int64_t>(whole - 1), std::bit_cast<std::int64_t>(whole),
      [&](std::int64_t bits) {
        return continuous_erlang_ln_blocking(erlangs, std::bit_cast<double>(bits)) <= target;
      }));
}

double erlang_load(std::int64_t circuits, double blocking) {
  return continuous_erlang_load(static_cast<double>(circuits), blocking);
}

double continuous_erlang_load(double circuits, double blocking) {
  const double target = ln_erlang_target(blocking);
  if (circuits == 0) throw InputError("with 0 circuits the blocking is 1, whatever the load");
  if (blocking == 1) throw InputError("no finite load makes the blocking 1; give less than 1");
  return largest_load(
      [&](double a) { return continuous_erlang_ln_blocking(a, circuits) > target; });
}

// The carried load a (1 − E) rises with a, towards the number of circuits.
double erlang_offered_load(double carried, double circuits) {
  if (!(carried >= 0 && carried < circuits)) {
    throw InputError(fmt::format(
        "a carried load of {} Erlangs is out of reach: it must be 0 or more, and less than the "
        "number of circuits, {}",
        carried, circuits));
  }
  return largest_load([&](double a) {
    return -a * std::expm1(continuous_erlang_ln_blocking(a, circuits)) > carried;
  });
}

}  // namespace lossnet
