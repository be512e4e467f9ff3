// The rules that say how far a solution can be trusted, and which approximation to take.
#pragma once

#include <string>
#include <string_view>

#include "lossnet/solve.hpp"

namespace lossnet {

/// Ends the warning of a method that had to ignore the links that routes share.
constexpr std::string_view kDisjointRemedy =
    "lower routing.max_routes or routing.max_hops to keep their overlap";

struct Verdict {
  Trust trust = Trust::unreliable;
  std::string reason{};  ///< For an unreliable solution, a clause such as "it did not converge".
};

/// Reads only the scenario and those fields of the solution that a study folder stores, so that
/// stored results can be judged when they are opened. It is called for every solution.
Verdict judge(const Scenario& scenario, const Solution& solution);

/// The approximation that is expected to be nearest the truth. If none applies, it is one whose
/// refusal tells why. The options' own `method` is not read.
Method best_approximation(const Scenario& scenario, const SolveOptions& options);

}  // namespace lossnet
