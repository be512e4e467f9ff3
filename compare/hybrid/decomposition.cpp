#include "compare/hybrid/decomposition.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <string>

#include "analytic/hierarchy/dynamic_search.hpp"
#include "analytic/methods/solve_steps.hpp"
#include "analytic/methods/warnings.hpp"
#include "lossnet/error.hpp"
#include "lossnet/layered_routes.hpp"
#include "lossnet/names.hpp"

namespace lossnet::hybrid {
namespace {

bool has_end(const Link& link, NodeId node) { return link.from == node || link.to == node; }

bool has_no_gap(const Scenario& whole, const Links& way, NodeId here, NodeId to) {
  for (const LinkId l : way) {
    const Link& link = whole.links()[l];
    if (!has_end(link, here)) return false;
    here = link.from == here ? link.to : link.from;
  }
  return here == to;
}

// Under fixed routing a call needs every piece of its pair's route.
class FixedPlan final : public CallPlan {
 public:
  FixedPlan(const Scenario& scenario, const Groups& groups, GroupId group,
            const SolveOptions& options)
      : CallPlan(scenario, groups, group, options), pair_pieces_(scenario.pair_count()) {
    for (const Demand& demand : scenario.demands()) {
      const RouteList routes = scenario.routes(demand.pair);
      if (!routes.empty() && pair_pieces_[demand.pair].empty()) cut_route(demand, routes[0]);
    }
  }

  /// Substitution alone can oscillate, so it takes Aitken's relaxation (Irons and Tuck, 1969): with
  /// residuals r and then r', the step w becomes -w r.(r' - r) / |r' - r|^2.
  SolveEnd solve_rest(FlowState& state, const Control& control) override {
    constexpr double kLeastRelaxation = 0.05;
    const Subnetwork rest(scenario_, *this, false);
    const std::vector<std::size_t>& flows = rest.flows();
    if (flows.empty()) return SolveEnd::converged;
    std::vector<double> loads = reduced_loads(state);
    std::vector<double> last_gap(loads.size());
    double step = 1;
    for (int pass = 0; pass < options_.max_iterations; ++pass) {
      const Scenario part = rest.under(loads);
      options_.method = default_method(part);
      const Solution solution = solve(part, options_, {control.threads, control.stop});
      warnings_ = solution.warnings;
      if (solution.end != SolveEnd::converged) return solution.end;
      for (std::size_t d = 0; d < flows.size(); ++d) state[flows[d]] = solution.blocking.demands[d];
      const std::vector<double> next = reduced_loads(state);
      if (loads_agree(flows, loads, next)) return SolveEnd::converged;
      double along = 0;
      double squares = 0;
      for (const std::size_t f : flows) {
        const double change = next[f] - loads[f] - last_gap[f];
        along -= last_gap[f] * change;
        squares += change * change;
        last_gap[f] = next[f] - loads[f];
      }
      if (pass > 0 && squares > 0) step = std::clamp(step * along / squares, kLeastRelaxation, 1.0);
      for (const std::size_t f : flows) loads[f] += step * last_gap[f];
    }
    return SolveEnd::not_converged;
  }

  // The reduced load of a piece is each demand's offered load times the probability that all its
  // other pieces admit the call. The thinned streams are taken to be Poisson.
  std::vector<double> reduced_loads(const FlowState& state) override {
    std::vector<double> offered(pair_pieces_.size() * classes_);
    for (const Demand& demand : scenario_.demands()) {
      offered[demand.pair * classes_ + demand.traffic_class] += demand.erlangs;
    }
    std::vector<double> loads(state.size());
    for (std::size_t k = offered.size(); k-- > 0;) {
      const std::vector<std::size_t>& route = pair_pieces_[k / classes_];
      const std::size_t s = k % classes_;
      for (const std::size_t piece : route) {
        double passes = 1;
        for (const std::size_t other : route) {
          if (other != piece) passes *= 1 - state[other * classes_ + s];
        }
        loads[piece * classes_ + s] += offered[k] * passes;
      }
    }
    return loads;
  }

  // B = 1 - prod_k (1 - B_k) over the route's pieces, in a form that keeps small probabilities. It
  // assumes that pieces block independently, as the Erlang fixed point assumes of links.
  std::vector<double> demand_blocking(const FlowState& state) override {
    std::vector<double> blocking;
    for (const Demand& demand : scenario_.demands()) {
      double lost = pair_pieces_[demand.pair].empty() ? 1 : 0;
      for (const std::size_t piece : pair_pieces_[demand.pair]) {
        lost += (1 - lost) * state[piece * classes_ + demand.traffic_class];
      }
      blocking.push_back(std::min(lost, 1.0));
    }
    return blocking;
  }

 private:
  // All links inside the group make one piece, since a call takes them at the same moment even if
  // it leaves the group in between. Each stretch outside is a piece of its own.
  void cut_route(const Demand& demand, Route route) {
    std::vector<Piece> cuts{{.simulated = true}};
    bool was_inside = true;
    NodeId here = demand.from;
    for (const LinkId l : route) {
      if (!inside_[l] && was_inside) cuts.emplace_back();
      was_inside = inside_[l];
      Piece& piece = was_inside ? cuts.front() : cuts.back();
      if (piece.links.empty()) piece.from = here;
      piece.links.push_back(l);
      const Link& link = scenario_.links()[l];
      piece.to = here = link.from == here ? link.to : link.from;
    }
    meets_group_[demand.pair] = !cuts.front().links.empty();
    for (Piece& piece : cuts) {
      if (piece.links.empty()) continue;
      const auto [known, is_new] = piece_with_links_.try_emplace(piece.links, pieces_.size());
      if (is_new) pieces_.push_back(std::move(piece));
      pair_pieces_[demand.pair].push_back(known->second);
    }
  }

  std::map<Links, std::size_t> piece_with_links_;
  std::vector<std::vector<std::size_t>> pair_pieces_;
};

// Under the hierarchical policy the pieces are the legs in the group, and the dynamic model takes
// their blocking as given.
class LayeredPlan final : public CallPlan {
 public:
  LayeredPlan(const Scenario& scenario, const Groups& groups, GroupId group,
              const SolveOptions& options, const Control& control)
      : CallPlan(scenario, groups, group, options),
        legs_(cut_legs(groups, group)),
        solved_(without_guarantees_inside()),
        streams_(solved_, options.link_model),
        workers_(control.threads),
        routes_(solved_, streams_, {}, legs_),
        map_(solved_, streams_, options.link_model, routes_, workers_),
        image_(streams_.size()) {
    options_.method = default_method(scenario);
    map_(std::vector<double>(image_.size()), image_);
  }

  SolveEnd solve_rest(FlowState& state, const Control& control) override {
    const Control quiet{control.threads, control.stop};
    Solution solution = analytic::begin_approximation(solved_, options_, quiet);
    give(state);
    solve_dynamic_model(solved_, streams_, routes_, map_, options_, quiet, solution);
    assess(solved_, solution);
    warnings_ = std::move(solution.warnings);
    return solution.end;
  }

  std::vector<double> reduced_loads(const FlowState& state) override {
    give(state);
    map_.route(image_);
    std::vector<double> loads(state.size());
    for (std::size_t f = 0; f < loads.size(); ++f) {
      loads[f] = routes_.offered(legs_[f / classes_], static_cast<ClassId>(f % classes_));
    }
    return loads;
  }

  std::vector<double> demand_blocking(const FlowState& state) override {
    give(state);
    map_.route(image_);
    return {map_.demand_blocking().begin(), map_.demand_blocking().end()};
  }

 private:
  void give(const FlowState& state) {
    for (std::size_t f = 0; f < state.size(); ++f) {
      routes_.give(legs_[f / classes_], static_cast<ClassId>(f % classes_), state[f]);
    }
  }

  // The link model need not handle what only the simulated links have.
  [[nodiscard]] Scenario without_guarantees_inside() const {
    if (!scenario_.has_guarantees()) return scenario_;
    ScenarioSpec spec = scenario_.spec();
    for (LinkId l = 0; l < std::ssize(spec.links); ++l) {
      for (ClassId s = 0; s < std::ssize(scenario_.classes()) && inside_[l]; ++s) {
        spec.links[l].guarantee[s] = 0;
      }
    }
    return Scenario(std::move(spec));
  }

  // Makes a piece of each leg in the group, and returns those legs.
  std::vector<LegId> cut_legs(const Groups& groups, GroupId group) {
    const LayeredRoutes& layers = *scenario_.layered_routes();
    std::vector<LegId> legs;
    std::vector<bool> meets(layers.legs().size());
    for (LegId id = 0; id < meets.size(); ++id) {
      const Leg& leg = layers.legs()[id];
      if (leg.ways > 0 && groups.holds(group, leg.group)) {
        meets[id] = true;
        legs.push_back(id);
        pieces_.push_back({leg.from, leg.to, {}, true});
        continue;
      }
      for (WayId way = leg.first_way; way < leg.first_way + leg.ways; ++way) {
        if (std::ranges::any_of(layers.links(way), [&](LinkId l) { return is_inside(l); })) {
          throw InputError(fmt::format(
              "group \"{}\" cannot be simulated alone: not all its nodes reach each other inside "
              "it, so the hierarchical policy chooses some of its links from outside",
              printable(groups.all()[group].name)));
        }
        for (const LegId inner : layers.inner_legs(way)) meets[id] = meets[id] || meets[inner];
      }
    }
    for (std::int32_t pair = 0; pair < std::ssize(meets_group_); ++pair) {
      meets_group_[pair] = meets[layers.leg_of(pair)];
    }
    return legs;
  }

  std::vector<LegId> legs_;  // by piece
  Scenario solved_;
  analytic::Streams streams_;
  analytic::Workers workers_;
  analytic::DynamicRoutes routes_;
  analytic::NetworkMap map_;
  std::vector<double> image_;
};

}  // namespace

CallPlan::CallPlan(const Scenario& scenario, const Groups& groups, GroupId group,
                   SolveOptions options)
    : scenario_(scenario),
      options_(std::move(options)),
      classes_(scenario.classes().size()),
      meets_group_(scenario.pair_count()) {
  options_.trace = nullptr;
  for (LinkId l = 0; l < std::ssize(scenario.links()); ++l) {
    inside_.push_back(groups.holds(group, groups.of_link(l)));
  }
}

std::unique_ptr<CallPlan> plan_calls(const Scenario& scenario, const Groups& groups, GroupId group,
                                     const SolveOptions& options, const Control& control) {
  if (scenario.layered_routes() == nullptr) {
    return std::make_unique<FixedPlan>(scenario, groups, group, options);
  }
  return std::make_unique<LayeredPlan>(scenario, groups, group, options, control);
}

bool loads_agree(const std::vector<std::size_t>& flows, const std::vector<double>& before,
                 const std::vector<double>& after) {
  constexpr double kLoadTolerance = 1e-7;  // as a share of their sum
  double moved = 0;
  double total = 0;
  for (const std::size_t f : flows) {
    moved += std::abs(after[f] - before[f]);
    total += after[f];
  }
  return moved <= kLoadTolerance * total;
}

Subnetwork::Subnetwork(const Scenario& whole, const CallPlan& plan, bool simulated)
    : spec_{.directed = whole.spec().directed, .classes = whole.classes()}, simulated_(simulated) {
  // Only a class without traffic can be modulated here, and under() may give it a faint load.
  for (TrafficClass& one : spec_.classes) one.modulation.reset();
  if (whole.layered_routes() != nullptr) {
    spec_.nodes = whole.nodes();
    spec_.routing = whole.spec().routing;
    for (LinkId l = 0; l < std::ssize(whole.links()); ++l) {
      if (plan.is_inside(l)) copy_of(whole, l);
    }
  } else {
    spec_.routing.policy = whole.policy();
    for (std::size_t n = 0; n < whole.nodes().size(); ++n) {
      spec_.nodes.push_back({std::to_string(n)});
    }
  }
  for (std::size_t p = 0; p < plan.pieces().size(); ++p) {
    const Piece& piece = plan.pieces()[p];
    if (piece.simulated == simulated) add_piece(whole, piece, p * spec_.classes.size());
  }
}

void Subnetwork::add_piece(const Scenario& whole, const Piece& piece, std::size_t first_flow) {
  NodeId to = piece.to;
  if (!piece.links.empty()) {
    if (!has_no_gap(whole, piece.links, piece.from, to) || !pairs_.emplace(piece.from, to).second) {
      to = static_cast<NodeId>(spec_.nodes.size());
      spec_.nodes.push_back({std::to_string(to)});
    }
    spec_.routing.routes.push_back({piece.from, to, {bridged(whole, piece.links, piece.from, to)}});
  }
  for (ClassId s = 0; s < std::ssize(spec_.classes); ++s) {
    spec_.demands.push_back({piece.from, to, s});
    flows_.push_back(first_flow + s);
  }
}

LinkId Subnetwork::copy_of(const Scenario& whole, LinkId link) {
  const auto [copy, is_new] = copies_.try_emplace(link, static_cast<LinkId>(spec_.links.size()));
  if (is_new) spec_.links.push_back(whole.links()[link]);
  return copy->second;
}

// Its calls hold at most `carried` units, and the solver sees them as Poisson with no greater mean.
// Ten standard deviations above that, it still has more room than the way's narrowest link.
LinkId Subnetwork::add_nonblocking_link(NodeId from, NodeId to, int carried) {
  Link link{from, to};
  double widest = 1;
  for (ClassId s = 0; s < std::ssize(spec_.classes); ++s) {
    widest = std::max<double>(widest, std::min(spec_.classes[s].bandwidth, carried));
    link.reserve[s] = link.guarantee[s] = 0;
  }
  link.capacity = static_cast<int>(2.0 * carried + 10 * (std::sqrt(carried * widest) + widest));
  spec_.links.push_back(std::move(link));
  return static_cast<LinkId>(spec_.links.size() - 1);
}

Links Subnetwork::bridged(const Scenario& whole, const Links& way, NodeId from, NodeId to) {
  int narrowest = std::numeric_limits<int>::max();
  for (const LinkId l : way) narrowest = std::min(narrowest, whole.links()[l].capacity);
  Links path;
  NodeId here = from;
  for (std::size_t h = 0; h < way.size(); ++h) {
    const Link& link = whole.links()[way[h]];
    if (!has_end(link, here)) {
      const bool backward = h + 1 < way.size() && has_end(whole.links()[way[h + 1]], link.from);
      const NodeId entry = backward ? link.to : link.from;
      path.push_back(add_nonblocking_link(std::exchange(here, entry), entry, narrowest));
    }
    path.push_back(copy_of(whole, way[h]));
    here = link.from == here ? link.to : link.from;
  }
  if (here != to) path.push_back(add_nonblocking_link(here, to, narrowest));
  return path;
}

Scenario Subnetwork::under(const std::vector<double>& loads) const {
  // A simulation without calls observes nothing.
  constexpr double kFaintLoad = 1e-9;
  const auto is_faint = [&](std::size_t flow) { return loads[flow] < kFaintLoad; };
  const bool idle = simulated_ && std::ranges::all_of(flows_, is_faint);
  ScenarioSpec spec = spec_;
  for (std::size_t d = 0; d < flows_.size(); ++d) {
    const double least = idle ? kFaintLoad : 0;
    spec.demands[d].load = std::max(loads[flows_[d]], least);
  }
  return Scenario(std::move(spec));
}

}  // namespace lossnet::hybrid
