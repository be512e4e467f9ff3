// A lower bound on what one link loses under any admission policy. docs/cut-bound.md has the proof.
#pragma once

#include <cstdint>
#include <span>

namespace lossnet::analytic::cuts {

/// Poisson calls with exponential holding times.
struct PooledClass {
  std::int64_t width = 1;  ///< The units that a call holds.
  double holding = 1;      ///< The mean.
  double cost = 1;         ///< Of losing one call.
  double rate = 0;         ///< Of arrivals.
};

/// No policy loses less cost per unit time on a link of this capacity. With one class it is
/// cost × rate × Erlang's formula, less a relative `precision` at most.
double least_loss(std::span<const PooledClass> classes, std::int64_t capacity, double precision);

}  // namespace lossnet::analytic::cuts
