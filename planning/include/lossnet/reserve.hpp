// The design of trunk reservation: which values serve an objective best, within bounds on blocking.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "lossnet/simulate.hpp"
#include "lossnet/solve.hpp"

namespace lossnet {

/// Sums over the demands, each with its rate λ, Erlangs a and blocking B.
enum class ReserveObjective {
  blocking,          ///< The least Σ λB / Σ λ.
  carried_weighted,  ///< The least Σ λ(1−B)B / Σ λ(1−B), which rewards shutting a class out.
  bandwidth,         ///< The most Σ a(1−B) × bandwidth.
  revenue,           ///< The most Σ a(1−B) × revenue.
};

/// Which of a class's values are designed.
enum class Reservation { reserve, reserve_alternate, both };

enum class ReserveSearch { exhaustive, local };

std::string_view name_of(ReserveObjective objective);
std::string_view name_of(Reservation reservation);
std::string_view name_of(ReserveSearch search);

/// The inverses of name_of. They throw InputError, with the nearest name.
ReserveObjective parse_reserve_objective(std::string_view name);
Reservation parse_reservation(std::string_view name);
ReserveSearch parse_reserve_search(std::string_view name);

/// Each list is empty, or has an entry for every class (or demand) in the scenario's order.
struct ReserveOptions {
  ReserveObjective objective = ReserveObjective::blocking;
  std::vector<double> revenues{};  ///< For a carried Erlang; if empty, the bandwidths.
  /// If unset, reserve_alternate for a single class with alternate routes, else reserve.
  std::optional<Reservation> vary{};
  /// The range of a class's values: by default from 0, and up to 10 or twice the widest bandwidth
  /// above the start, whichever is more.
  std::vector<std::optional<int>> least{};
  std::vector<std::optional<int>> most{};
  /// The most blocking allowed. A bound on what has no traffic is ignored.
  std::vector<std::optional<double>> class_bounds{};
  std::vector<std::optional<double>> demand_bounds{};
  /// Whether designs drop the links' own `reserve` values, which otherwise override the classes'.
  bool clear_links = false;
  std::optional<ReserveSearch> search{};  ///< If unset, the problem's size decides.
  int starts = 8;                         ///< Of a local search.
  SolveOptions solve{};
  /// If set, simulation chooses and checks the design, and the method only proposes, if it applies.
  /// `calls` is the length of the first check, from which those of the search follow. The options
  /// of a run to a precision are refused.
  std::optional<SimulationOptions> simulation{};
};

/// A setting and its blocking, at the more congested fixed point if there are two.
struct ReserveDesign {
  std::vector<int> reserve;  ///< By class, as the next two are.
  std::vector<int> reserve_alternate;
  std::vector<double> blocking{};  ///< NaN for a class with no traffic.
  double objective = 0;
  double bound_ratio = 0;   ///< The largest blocking / bound, at any fixed point; 0 with no bounds.
  std::uint64_t calls = 0;  ///< Of the simulation that gave these figures, if one did.

  [[nodiscard]] bool feasible() const { return bound_ratio <= 1; }
};

/// The design beside another setting, both simulated with the random numbers of the last check.
struct ReserveComparison {
  ReserveDesign other;
  Interval gain{};  ///< By how much the design's objective is better. Only `low` > 0 shows a gain.
  bool other_missed = false;  ///< Whether the other setting was shown to miss a bound.
};

/// What a design by simulation rests on.
struct ReserveSimulation {
  /// The design's last check, unless a stop came first. Its `confidence` is that with which all
  /// checks of bounds and all gains hold together, and its `seed` is the one in the options.
  std::optional<SimulationResult> check{};
  bool confirmed = false;     ///< Whether that check shows that every bound is met.
  bool kept_present = false;  ///< Whether the design is the scenario as it is.
  int looks = 0;              ///< The checks made, each with new random numbers.
  std::uint64_t calls = 0;    ///< Counted in all runs.
  Blocking searched{};        ///< The design's blocking as the search estimated it.
  bool proposed = false;      ///< Whether the method proposed settings.
  std::optional<ReserveComparison> with_present{};   ///< Unless that is the design.
  std::optional<ReserveComparison> with_proposal{};  ///< The method's best; likewise.
};

struct ReserveResult {
  Reservation varied = Reservation::reserve;
  ReserveSearch search = ReserveSearch::exhaustive;
  std::vector<int> least;  ///< The range searched, by class. One with no traffic keeps its values.
  std::vector<int> most;
  double candidates = 0;          ///< The settings in that range.
  std::size_t not_converged = 0;  ///< Those tried in vain, which `designs` leaves out.
  bool interrupted = false;
  /// All that were solved, best first: the feasible by objective, then the rest by `bound_ratio`.
  /// Of equals, the one that reserves less comes first.
  std::vector<ReserveDesign> designs{};
  /// Where in `designs` those stand that no other matches or beats in every class's blocking.
  std::vector<std::size_t> front{};
  bool on_edge = false;  ///< Whether the first design lies at an end that the range could pass.
  std::optional<ReserveDesign> present{};  ///< The scenario as it is, if that converged.
  std::optional<Scenario> scenario{};      ///< With the first design, if there is one,
  Blocking blocking{};                     ///< and its blocking.
  std::vector<std::string> warnings{};
  Trust trust = Trust::unreliable;  ///< In `blocking`, if it was solved.
  /// Set for a design by simulation. All blocking is then estimated, and after the first of
  /// `designs` come the others that were simulated, those with the longest runs first.
  std::optional<ReserveSimulation> simulation{};
};

/// A local search ends where it gains nothing by changing one value by a power of two, two values
/// by one unit each, or all by one unit. Throws InputError for an option that is out of range, or
/// a scenario with no traffic or nothing to vary.
ReserveResult design_reservation(const Scenario& scenario, const ReserveOptions& options = {},
                                 const Control& control = {});

}  // namespace lossnet
