// The caution: the warning that goes with an unreliable solution.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "lossnet/solve.hpp"
#include "model/scenario/link_usage.hpp"
#include "model/support/warnings.hpp"

namespace lossnet {

/// What the caution tells the reader to do.
enum class Remedy {
  simulate,
  simulate_sweep,
  simulate_calibration,
  verify,
  rely_on_simulation,
  rely_on_exact,
  rely_on_verification,
};

/// The parts of a caution, other than its remedy.
struct Caution {
  std::string method;
  std::string reason;
};

std::string text_of(const Caution& caution, Remedy remedy);
/// The caution in a warning, which may have a prefix, or the first one in a list.
std::optional<Caution> caution_in(std::string_view warning);
std::optional<Caution> first_caution(const std::vector<std::string>& warnings);

/// Sets the solution's trust, and gives it the caution if and only if it is unreliable. One that
/// was interrupted has none.
void assess(const Scenario& scenario, Solution& solution);

/// Puts the exact network blocking into the solutions' cautions, if that is cheap and none of them
/// is exact. It solves the scenario once more, so it is not for those who solve many.
void quote_exact(const Scenario& scenario, std::span<Solution> solutions, const Control& control);

/// Ends the list with the first caution about each method, without its prefix and with this remedy,
/// in place of all that it has.
void restate_caution(std::vector<std::string>& warnings, Remedy remedy);
/// Removes every caution.
void drop_caution(std::vector<std::string>& warnings);

}  // namespace lossnet
