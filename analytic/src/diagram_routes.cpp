#include "src/diagram_routes.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <atomic>
#include <numeric>

#include "lossnet/error.hpp"
#include "src/size_limits.hpp"

namespace lossnet::analytic {
namespace {

// Levels are skipped once a route reaches them this rarely, relative to its admitting a call.
constexpr double kNegligibleHigh = 1e-14;
// Low levels decide the loads behind the smallest blocking, so far fewer of them are skipped.
constexpr double kNegligibleLow = 1e-100;

const Lanes& lanes_of(const StateLanes& states, LinkState state) {
  return states[static_cast<std::size_t>(state)];
}

}  // namespace

DiagramRoutes::DiagramRoutes(const Scenario& scenario, const Streams& streams, Workers& workers,
                             const std::stop_token& stop)
    : scenario_(scenario),
      streams_(streams),
      workers_(workers),
      levels_(scenario, streams),
      thinning_(streams),
      scratch_(workers.count()) {
  std::vector<std::ptrdiff_t> choice_of(scenario.pair_count(), -1);
  for (std::uint32_t d = 0; d < scenario.demands().size(); ++d) {
    const std::int32_t pair = scenario.demands()[d].pair;
    const RouteList routes = scenario.routes(pair);
    if (routes.size() < 2) {
      without_choice_.push_back(d);
      continue;
    }
    if (choice_of[pair] < 0) {
      choice_of[pair] = std::ssize(choices_);
      choices_.push_back({.routes = routes});
    }
    choices_[choice_of[pair]].demands.push_back(d);
  }
  build_diagrams(stop);
}

void DiagramRoutes::build_diagrams(const std::stop_token& stop) {
  constexpr std::size_t kStepsPerRoute = 5'000;
  std::atomic<std::size_t> edges = 0;
  std::atomic<bool> too_large = false;
  workers_.for_each(choices_.size(), scenario_.route_count() * kStepsPerRoute,
                    [&](std::size_t c, std::size_t) {
                      if (too_large || stop.stop_requested()) return;
                      auto diagram = build_diagram(choices_[c].routes, levels_.states());
                      if (diagram && (edges += diagram->edges.size()) <= kMaxDiagramEdges) {
                        choices_[c].diagram = std::move(*diagram);
                      } else {
                        too_large = true;
                      }
                    });
  edges_ = edges;
  if (!too_large) return;
  // The message does not depend on which pair a thread happened to reach first.
  std::size_t most = 0;
  for (const Choice& choice : choices_) most = std::max(most, choice.routes.size());
  throw InputError(
      fmt::format("the decision diagrams of reduced-load are too large for these routes (up to {} "
                  "for a pair); lower routing.max_routes or routing.max_hops, or simulate",
                  most),
      "routing.max_routes");
}

void DiagramRoutes::route(const RoutePass& pass) {
  workers_.for_each(
      choices_.size(), edges_ * levels_.blocks() * 2,
      [&](std::size_t c, std::size_t worker) { share_out(choices_[c], pass, scratch_[worker]); });
  // Loads are added in one order, whatever the threads did.
  for (const Choice& choice : choices_) offer_shares(choice, pass);
  for (std::size_t k = 0; k < streams_.size(); ++k) {
    const double admit = pass.admission[k].admit;
    pass.erlangs[k] = admit > 0 ? pass.erlangs[k] / admit : 0;
  }
  for (const std::uint32_t d : without_choice_) {
    const Demand& demand = scenario_.demands()[d];
    pass.blocking[d] = thinning_.offer_first(demand, scenario_.routes(demand.pair), pass);
  }
}

void DiagramRoutes::share_out(Choice& choice, const RoutePass& pass, Scratch& scratch) const {
  const RouteDiagram& diagram = choice.diagram;
  const std::size_t routes = choice.routes.size();
  choice.shares.assign(choice.demands.size() * routes, 0);
  scratch.links.resize(diagram.links.size());
  scratch.flow.resize(std::max(scratch.flow.size(), diagram.nodes + diagram.tests.size()));
  scratch.common.assign(routes, Lanes{});
  if (levels_.blocks() > levels_.first_common_block()) find_negligible(choice, pass, scratch);

  for (std::size_t block = 0; block < levels_.blocks(); ++block) {
    const bool common = block >= levels_.first_common_block();
    const Residual residual = common ? locate(choice.routes, block, scratch) : Residual::maybe_here;
    if (residual == Residual::lower) break;
    if (residual == Residual::higher) continue;
    for (std::size_t v = 0; v < diagram.links.size(); ++v) {
      scratch.links[v] = &levels_.at(diagram.links[v], block);
    }
    propagate(diagram, scratch.links.data(), scratch.flow.data());
    if (!common) {
      collect_by_class(choice, block, pass, scratch);
      continue;
    }
    for (std::size_t m = 0; m < routes; ++m) {
      for (std::size_t i = 0; i < kLanes; ++i) scratch.common[m][i] += scratch.flow[m][i];
    }
  }
  for (std::size_t m = 0; m < routes; ++m) {
    const double won = std::accumulate(scratch.common[m].begin(), scratch.common[m].end(), 0.0);
    for (std::size_t k = 0; k < choice.demands.size(); ++k) choice.shares[k * routes + m] += won;
  }
}

void DiagramRoutes::find_negligible(const Choice& choice, const RoutePass& pass,
                                    Scratch& scratch) const {
  scratch.negligible.assign(choice.routes.size(), kNegligibleHigh);
  for (const std::uint32_t d : choice.demands) {
    const ClassId traffic_class = scenario_.demands()[d].traffic_class;
    for (std::size_t m = 0; m < choice.routes.size(); ++m) {
      double share = kNegligibleHigh;
      for (const LinkId link : choice.routes[m]) {
        share *= pass.admission[streams_.index(link, traffic_class, m > 0)].admit;
      }
      scratch.negligible[m] = std::min(scratch.negligible[m], share);
    }
  }
}

DiagramRoutes::Residual DiagramRoutes::locate(RouteList routes, std::size_t block,
                                              const Scratch& scratch) const {
  bool reached = false;
  for (std::size_t m = 0; m < routes.size(); ++m) {
    double reaches = 1;      // the block's first level
    double stays_under = 0;  // a bound on not passing its last
    for (const LinkId link : routes[m]) {
      const StateLanes& states = levels_.at(link, block);
      const Lanes& at = lanes_of(states, LinkState::at);
      reaches *= at.front() + lanes_of(states, LinkState::above).front();
      stays_under += at.back() + lanes_of(states, LinkState::below).back();
    }
    if (stays_under < kNegligibleLow) return Residual::higher;
    reached |= reaches > scratch.negligible[m];
  }
  return reached ? Residual::maybe_here : Residual::lower;
}

void DiagramRoutes::collect_by_class(Choice& choice, std::size_t block, const RoutePass& pass,
                                     const Scratch& scratch) const {
  const std::size_t routes = choice.routes.size();
  for (std::size_t k = 0; k < choice.demands.size(); ++k) {
    const std::uint32_t d = choice.demands[k];
    const LevelTable::ClassLanes& lanes = levels_.lanes(scenario_.demands()[d].traffic_class);
    for (std::size_t i = 0; i < kLanes; ++i) {
      const std::size_t lane = block * kLanes + i;
      if (lane == lanes.own) pass.blocking[d] = scratch.flow[routes][i];
      if (lane < lanes.own || (lane >= lanes.own_end && lane < lanes.shared)) continue;
      for (std::size_t m = 0; m < routes; ++m) choice.shares[k * routes + m] += scratch.flow[m][i];
    }
  }
}

// Adds the carried loads. Divided by the chance that the link admits, they are the offered ones.
void DiagramRoutes::offer_shares(const Choice& choice, const RoutePass& pass) const {
  const double* share = choice.shares.data();
  for (const std::uint32_t d : choice.demands) {
    const Demand& demand = scenario_.demands()[d];
    bool carried = false;
    for (std::size_t m = 0; m < choice.routes.size(); ++m, ++share) {
      carried |= *share > 0;
      for (const LinkId link : choice.routes[m]) {
        pass.erlangs[streams_.index(link, demand.traffic_class, m > 0)] += demand.erlangs * *share;
      }
    }
    if (!carried) pass.blocking[d] = 1;
  }
}

}  // namespace lossnet::analytic
