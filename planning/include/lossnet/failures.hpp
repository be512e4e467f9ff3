// Blocking under each single failure of a link or a node; docs/planning/failures.md describes it.
#pragma once

#include <cstddef>
#include <cstdint>
#include <limits>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "lossnet/simulate.hpp"
#include "lossnet/solve.hpp"

namespace lossnet {

struct FailureOptions {
  bool nodes = false;        ///< Whether nodes fail, each with all its links, instead of links.
  bool keep_routes = false;  ///< As in with_links_down().
  /// By class, the most blocking that each of its demands may have. The demands that start or end
  /// at a failed node are exempt.
  std::map<ClassId, double> targets{};
  std::optional<Method> method{};  ///< If unset, each network gets its default_method().
  SolveOptions solve{};            ///< Its `method` is not used.
  /// If set, every network is simulated instead, with these options and so with one seed. The
  /// demands' intervals are always simultaneous.
  std::optional<SimulationOptions> simulation{};
};

/// From the best to the worst. It is undecided if an interval contains the target, or if the
/// solver did not converge or the simulation did not mix.
enum class TargetVerdict { met, undecided, missed };

std::string_view name_of(TargetVerdict verdict);

/// One network, damaged or intact. An approximation's intervals have no width. A value is NaN if
/// the solver did not converge, or if the simulation gives only the bound `high`.
struct FailureCase {
  std::optional<LinkId> link{};  ///< Of a duplex link, the first direction.
  std::optional<NodeId> node{};
  Interval blocking{};  ///< The network's.
  /// The highest blocking of a demand with traffic, and that demand.
  Interval worst_demand_blocking{};
  std::optional<std::size_t> worst_demand{};
  /// The same over the demands that neither start nor end at a failed node.
  Interval worst_surviving_blocking{};
  /// The network's blocking at a second fixed point, if there is one. Targets must hold there too.
  double other_blocking = std::numeric_limits<double>::quiet_NaN();
  std::size_t disconnected = 0;  ///< Demands with traffic that no route can carry.
  TargetVerdict verdict = TargetVerdict::met;
  std::optional<Method> method{};  ///< This and `trust` are unset under simulation.
  std::optional<Trust> trust{};
  bool settled = true;  ///< The solver converged, or the simulation mixed.
  bool precise = true;  ///< False if the simulation met its limit of calls.
  std::uint64_t calls = 0;
  std::vector<std::string> warnings{};  ///< Of the solver or the simulator.
};

struct FailureAnalysis {
  std::optional<FailureCase> intact{};  ///< Unset only if it was interrupted.
  /// Those that were finished: first any without a value, then by falling network blocking.
  std::vector<FailureCase> failures{};
  std::size_t planned = 0;
  bool interrupted = false;
};

/// Evaluates the scenario as it is, and with_links_down() for each link that is up, or for each
/// node. Throws InputError for a bad option, or a method that does not apply.
FailureAnalysis analyse_failures(const Scenario& scenario, const FailureOptions& options = {},
                                 const Control& control = {});

}  // namespace lossnet
