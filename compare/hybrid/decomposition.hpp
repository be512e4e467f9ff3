// The decomposition behind the hybrid evaluation. A call's passage through the network is cut into
// pieces that are taken to block independently, and the pieces become scenarios of their own.
#pragma once

#include <cstddef>
#include <map>
#include <memory>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include "lossnet/features.hpp"
#include "lossnet/groups.hpp"
#include "lossnet/scenario.hpp"
#include "lossnet/solve.hpp"

namespace lossnet::hybrid {

/// What the hybrid evaluation takes. Alternate routing is missing, since one choice of route would
/// depend on links both inside and outside the group. Modulation is missing, since the group is
/// offered Poisson streams. Holding times are simulated as given, and outside the group the
/// approximation warns where their distribution matters.
inline Support support() {
  using enum Feature;
  return {
      {multirate, unequal_holding, reservation, guarantees, general_holding, hierarchical_routing}};
}

using Links = std::vector<LinkId>;

/// A part of a call's passage, which is either simulated or solved.
struct Piece {
  NodeId from = 0;
  NodeId to = 0;
  Links links{};  ///< In order, perhaps with gaps. Empty under the hierarchical policy.
  bool simulated = false;
};

/// The blocking of the pieces' calls. Entry `piece * classes + class` is called a flow.
using FlowState = std::vector<double>;

/// A network's calls cut into pieces, and the model of everything outside the group.
class CallPlan {
 public:
  virtual ~CallPlan() = default;

  [[nodiscard]] const std::vector<Piece>& pieces() const { return pieces_; }
  [[nodiscard]] bool is_inside(LinkId link) const { return inside_[link]; }
  /// Whether some of the demand's calls may meet a simulated piece.
  [[nodiscard]] bool meets_group(const Demand& demand) const { return meets_group_[demand.pair]; }
  /// Those of the last solve_rest().
  [[nodiscard]] const std::vector<std::string>& warnings() const { return warnings_; }

  /// Finds the fixed point outside the group, with the simulated flows' blocking held as it is.
  virtual SolveEnd solve_rest(FlowState& state, const Control& control) = 0;
  /// For each flow, the Erlangs that all the other pieces of their calls let through. In this and
  /// the next, the links outside the group are as solve_rest() left them.
  [[nodiscard]] virtual std::vector<double> reduced_loads(const FlowState& state) = 0;
  [[nodiscard]] virtual std::vector<double> demand_blocking(const FlowState& state) = 0;

 protected:
  CallPlan(const Scenario& scenario, const Groups& groups, GroupId group, SolveOptions options);

  const Scenario& scenario_;
  SolveOptions options_;
  std::size_t classes_;
  std::vector<bool> inside_;
  std::vector<bool> meets_group_;  ///< By pair.
  std::vector<Piece> pieces_;
  std::vector<std::string> warnings_;
};

/// For fixed or hierarchical routing. The scenario must outlive the plan. Throws InputError if the
/// group cannot be cut out.
std::unique_ptr<CallPlan> plan_calls(const Scenario& scenario, const Groups& groups, GroupId group,
                                     const SolveOptions& options, const Control& control);

/// Whether the flows' loads are the same in both lists.
bool loads_agree(const std::vector<std::size_t>& flows, const std::vector<double>& before,
                 const std::vector<double>& after);

/// The simulated or the solved pieces as a scenario. Links that are too large ever to matter close
/// the gaps in a piece, and keep pieces with the same ends apart.
class Subnetwork {
 public:
  Subnetwork(const Scenario& whole, const CallPlan& plan, bool simulated);

  /// The flow that each demand of the scenario stands for.
  [[nodiscard]] const std::vector<std::size_t>& flows() const { return flows_; }
  /// `loads` has the Erlangs of all flows. A faint load stands in where none would leave blocking
  /// undefined.
  [[nodiscard]] Scenario under(const std::vector<double>& loads) const;

 private:
  void add_piece(const Scenario& whole, const Piece& piece, std::size_t first_flow);
  LinkId copy_of(const Scenario& whole, LinkId link);
  LinkId add_nonblocking_link(NodeId from, NodeId to, int carried);
  Links bridged(const Scenario& whole, const Links& way, NodeId from, NodeId to);

  ScenarioSpec spec_;
  bool simulated_;
  std::vector<std::size_t> flows_;
  std::map<LinkId, LinkId> copies_;
  std::set<std::pair<NodeId, NodeId>> pairs_;
};

}  // namespace lossnet::hybrid
