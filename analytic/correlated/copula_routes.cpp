#include "analytic/correlated/copula_routes.hpp"

#include <cmath>
#include <numeric>
#include <utility>

#include "analytic/correlated/normal.hpp"
#include "analytic/methods/size_limits.hpp"
#include "model/policies/policies.hpp"

namespace lossnet::analytic {
namespace {

// Gauss-Hermite quadrature over the factor. Each node has a lane of the diagram.
constexpr std::array kFactorNodes{-std::numbers::sqrt3, 0.0, std::numbers::sqrt3};
constexpr std::array kFactorWeights{1.0 / 6, 2.0 / 3, 1.0 / 6};
constexpr std::size_t kNodes = kFactorNodes.size();

Lanes& refusing(StateLanes& states) { return states[static_cast<std::size_t>(LinkState::below)]; }
Lanes& admitting(StateLanes& states) { return states[static_cast<std::size_t>(LinkState::at)]; }

double bandwidth_rate(const Scenario& scenario, const Demand& demand) {
  return demand.rate * scenario.classes()[demand.traffic_class].bandwidth;
}

}  // namespace

CopulaRoutes::CopulaRoutes(const Scenario& scenario, const Ports& ports, Dependence dependence,
                           const std::stop_token& stop)
    : scenario_(scenario),
      ports_(ports),
      dependence_(dependence),
      tries_one_(policy_row(scenario).tries_one_alternate()),
      sticky_(policy_row(scenario).selection == Selection::sticky_alternate) {
  std::size_t most_places = 0;
  for (std::int32_t p = 0; p < static_cast<std::int32_t>(scenario.pair_count()); ++p) {
    if (stop.stop_requested()) return;
    const RouteList routes = scenario.routes(p);
    Pair& pair = pairs_.emplace_back(Pair{routes, RouteSelection(routes, routes.empty())});
    if (!tries_one_) {
      pair.alternates.try_diagram(std::array{LinkState::below, LinkState::at},
                                  10 * kSmallDiagramNodes);
      without_diagram_ +=
          pair.alternates.evaluation() == RouteSelection::Evaluation::sampled ? 1 : 0;
    }
    const std::vector<LinkId>& links = pair.alternates.links();
    for (const LinkId link : links) pair.ports.push_back(ports.of(link, true));
    pair.twins.assign(links.size(), -1);
    for (const LinkId link : routes.empty() ? Route() : routes[0]) {
      const auto twin = static_cast<int>(std::ranges::find(links, link) - links.begin());
      if (twin < std::ssize(links)) pair.twins[twin] = static_cast<int>(pair.ports.size());
      pair.twins.push_back(twin < std::ssize(links) ? twin : -1);
      pair.ports.push_back(ports.of(link, false));
    }
    most_places = std::max(most_places, pair.ports.size());
  }
  for (std::uint32_t d = 0; d < scenario.demands().size(); ++d) {
    pairs_[scenario.demands()[d].pair].demands.push_back(d);
  }
  states_.resize(most_places);
  for (const StateLanes& one : states_) state_places_.push_back(&one);
}

void CopulaRoutes::route(std::span<const Refusal> refusals, const Eigen::MatrixXd& correlations,
                         Traffic& traffic, std::span<double> blocking) {
  refusals_ = refusals;
  correlations_ = &correlations;
  traffic_ = &traffic;
  traffic.clear();
  for (const Pair& pair : pairs_) {
    if (pair.routes.empty()) {
      for (const std::uint32_t d : pair.demands) blocking[d] = 1;
      continue;
    }
    if (pair.demands.empty()) continue;
    const std::size_t hops = pair.routes[0].size();
    overflows_.clear();
    for (const std::uint32_t d : pair.demands) {
      for (std::size_t hop = 0; hop < hops; ++hop)
        overflows_.push_back({&scenario_.demands()[d], hop});
    }
    wins_.assign(overflows_.size() * pair.alternates.size(), 0);
    losses_.assign(wins_.size(), 0);
    rates_.assign(pair.routes.size(), 0);
    refused_.assign(pair.first_hop(), 0);
    by_chance_.assign(pair.first_hop(), 0);
    sum_correlations(pair);
    for (std::size_t first = 0; first < overflows_.size(); first += kLanes / kNodes) {
      const std::size_t count = std::min(kLanes / kNodes, overflows_.size() - first);
      for (std::size_t i = 0; i < count; ++i) condition(pair, overflows_[first + i], i * kNodes);
      decide(pair, first, count);
    }
    for (std::size_t i = 0; i < pair.demands.size(); ++i) {
      blocking[pair.demands[i]] = settle(pair, i * hops);
    }
    if (!tries_one_) add_passed_on(pair);
  }
}

// The factor is fitted to the alternates' links, or to the first route's if there is no other.
// Links count by how much a change of their variable changes their refusal.
void CopulaRoutes::sum_correlations(const Pair& pair) {
  const std::size_t places = pair.ports.size();
  const ClassId traffic_class = scenario_.demands()[pair.demands[0]].traffic_class;
  weights_.assign(places, 0);
  sums_.assign(places, 0);
  if (dependence_ == Dependence::shifts) return;
  for (std::size_t i = 0; i < (pair.first_hop() > 0 ? pair.first_hop() : places); ++i) {
    const double weight = refusals_[ports_.flow(pair.ports[i], traffic_class)].density;
    weights_[i] = weight;
    const double* const column = correlations_->col(pair.ports[i]).data();
    for (std::size_t l = 0; l < places; ++l) sums_[l] += weight * column[pair.ports[l]];
  }
}

// Given Z_k > u, Z_k has the mean m = φ(u) / Q(u) and the variance 1 − v, with v = m (m − u). The
// other variables are taken to stay normal (Mendell and Elston, 1974), with the means ρ_ik m and
// the covariances ρ_il − ρ_ik ρ_lk v. The loadings on the factor are each one's mean covariance
// with the rest, over the root of the mean of those (the centroid method).
void CopulaRoutes::condition(const Pair& pair, Overflow& overflow, std::size_t lane) {
  constexpr double kMostLoading = 0.9;
  const ClassId s = overflow.demand->traffic_class;
  const std::size_t place = pair.first_hop() + overflow.hop;  // and no later one is needed
  const Refusal& given = refusals_[ports_.flow(pair.ports[place], s)];
  const double* const with_given = correlations_->col(pair.ports[place]).data();
  const double mean = given.density / std::max(given.probability, 1e-280);
  const double v =
      dependence_ == Dependence::shifts ? 0 : std::clamp(mean * (mean - given.threshold), 0.0, 1.0);

  // The link that refuses has no variance left, and drops out of the sums.
  const int fixed = pair.first_hop() > 0 ? pair.twins[place] : static_cast<int>(place);
  const double* const with_fixed =
      fixed < 0 ? with_given : correlations_->col(pair.ports[fixed]).data();
  const double fixed_weight = fixed < 0 ? 0 : std::exchange(weights_[fixed], 0);
  double total = 0;
  double total_given = 0;
  for (std::size_t i = 0; i < pair.ports.size(); ++i) {
    total += weights_[i];
    total_given += weights_[i] * with_given[pair.ports[i]];
  }
  scratch_.resize(pair.ports.size());
  double all = 0;
  double all_weight = 0;
  for (std::size_t i = 0; i < pair.ports.size(); ++i) {
    const double r = with_given[pair.ports[i]];
    const double sum = sums_[i] - fixed_weight * with_fixed[pair.ports[i]] -
                       r * v * (total_given - weights_[i] * r);
    const double others = total - weights_[i];
    all += weights_[i] * sum;
    all_weight += weights_[i] * others;
    scratch_[i] = others > 1e-9 * total ? sum / others : 0;
  }
  if (fixed >= 0) weights_[fixed] = fixed_weight;
  constexpr double kLeastCovariance = 1e-3;  // keeps the loadings continuous at 0
  const double shared = all_weight > 0 ? std::max(0.0, all / all_weight) : 0;
  const double per_loading = std::sqrt(shared) / (shared + kLeastCovariance);

  const NormalTail& tail = NormalTail::table();
  for (std::size_t i = 0; i < place; ++i) {
    const double r = with_given[pair.ports[i]];
    const double variance = 1 - r * r * v;
    const double loading =
        std::clamp(scratch_[i] * per_loading, -kMostLoading * variance, kMostLoading * variance);
    const double per_deviation = 1 / std::sqrt(variance - loading * loading);
    const Refusal& own = refusals_[ports_.flow(pair.ports[i], s)];
    const double threshold = own.threshold - r * mean;
    const bool is_certain = own.admit == 0 || pair.twins[i] == static_cast<int>(place);
    for (std::size_t g = 0; g < kNodes; ++g) {
      refusing(states_[i])[lane + g] =
          is_certain ? 1 : tail((threshold - loading * kFactorNodes[g]) * per_deviation);
    }
  }
  // The earlier links of the first route admit the call.
  for (std::size_t g = lane; g < lane + kNodes; ++g) {
    double weight = kFactorWeights[g - lane] * given.probability;
    for (std::size_t i = pair.first_hop(); i < place; ++i) {
      const double refuses = refusing(states_[i])[g];
      weight *= 1 - refuses;
      if (pair.twins[i] < 0) continue;
      double& as_alternate = refusing(states_[pair.twins[i]])[g];
      as_alternate = as_alternate > refuses ? (as_alternate - refuses) / (1 - refuses) : 0;
    }
    lane_weights_[g] = weight;
    overflow.probability += weight;
  }
}

// Sets the wins and the losses of these overflows, whose lanes have been filled.
void CopulaRoutes::decide(const Pair& pair, std::size_t first, std::size_t count) {
  const std::size_t alternates = pair.alternates.size();
  const std::size_t lanes = count * kNodes;
  const auto collect = [&](const Lanes& values, std::vector<double>& sums, std::size_t m) {
    for (std::size_t i = 0; i < count; ++i) {
      double sum = 0;
      for (std::size_t g = i * kNodes; g < (i + 1) * kNodes; ++g)
        sum += lane_weights_[g] * values[g];
      sums[(first + i) * alternates + m] = sum;
    }
  };
  if (alternates == 0) return;
  if (tries_one_ || alternates == 1) {
    for (std::size_t m = 0; m < alternates; ++m) {
      Lanes refuses{};
      for (const std::uint32_t i : pair.alternates.hops(m)) {
        const Lanes& link = refusing(states_[i]);
        for (std::size_t g = 0; g < lanes; ++g) refuses[g] += (1 - refuses[g]) * link[g];
      }
      collect(refuses, losses_, m);
      for (std::size_t i = first; i < first + count; ++i) {
        wins_[i * alternates + m] =
            std::max(0.0, overflows_[i].probability - losses_[i * alternates + m]);
      }
    }
    return;
  }
  for (std::size_t i = 0; i < pair.first_hop(); ++i) {
    for (std::size_t g = 0; g < lanes; ++g) {
      const double refuses = refusing(states_[i])[g];
      admitting(states_[i])[g] = 1 - refuses;
      refused_[i] += lane_weights_[g] * refuses;
      by_chance_[i] += refuses < 1 ? lane_weights_[g] * refuses : 0;
    }
  }
  pair.alternates.decide(state_places_.data(), flow_);
  for (std::size_t m = 0; m < alternates; ++m) collect(flow_[m], wins_, m);
  collect(flow_[alternates], losses_, 0);
}

// Adds the traffic of the demand whose overflows begin at `first`, and returns its blocking.
double CopulaRoutes::settle(const Pair& pair, std::size_t first) {
  const Demand& demand = *overflows_[first].demand;
  const Route first_route = pair.routes[0];
  const std::size_t alternates = pair.alternates.size();
  // The share of the overflow that tries each alternate. Under DAR all lose calls at the same rate.
  std::vector<double>& tried = scratch_;
  tried.assign(alternates, 1);
  if (tries_one_) {
    for (std::size_t m = 0; m < alternates && sticky_; ++m) {
      double lost = 1e-290;
      for (std::size_t h = 0; h < first_route.size(); ++h)
        lost += losses_[(first + h) * alternates + m];
      tried[m] = 1 / lost;
    }
    const double per_total = 1 / std::reduce(tried.begin(), tried.end());
    for (double& share : tried) share *= per_total;
  }

  double passed = 1;
  double blocking = 0;
  for (std::size_t h = 0; h < first_route.size(); ++h) {
    // In deep overload the copula's small errors could let more overflow than there are calls.
    const int port = pair.ports[pair.first_hop() + h];
    const double least = passed * refusals_[ports_.flow(port, demand.traffic_class)].admit / 2;
    const double overflow = overflows_[first + h].probability;
    const double kept = passed - overflow >= least ? 1 : (passed - least) / overflow;
    passed = std::max(passed - overflow, least);
    if (alternates == 0) blocking += kept * overflow;
    for (std::size_t m = 0; m < alternates; ++m) {
      blocking += kept * tried[m] * losses_[(first + h) * alternates + m];
      double& share = wins_[(first + h) * alternates + m];
      share *= kept * tried[m];
      if (share == 0) continue;
      const double rate = share * bandwidth_rate(scenario_, demand);
      double* const caused = traffic_->overflow.col(port).data();
      for (const std::uint32_t i : pair.alternates.hops(m)) caused[pair.ports[i]] += rate;
    }
  }
  add_route(pair, 0, demand, passed);
  for (std::size_t m = 0; m < alternates; ++m) {
    double share = 0;
    for (std::size_t h = 0; h < first_route.size(); ++h)
      share += wins_[(first + h) * alternates + m];
    if (share > 0) add_route(pair, m + 1, demand, share);
  }
  return blocking;
}

void CopulaRoutes::add_route(const Pair& pair, std::size_t m, const Demand& demand, double share) {
  const double rate = share * bandwidth_rate(scenario_, demand);
  const double noise = rate * scenario_.classes()[demand.traffic_class].bandwidth;
  rates_[m] += rate;
  const Route route = pair.routes[m];
  for (const LinkId link : route) {
    const int port = ports_.of(link, m > 0);
    const int flow = ports_.flow(port, demand.traffic_class);
    traffic_->carried[flow] += share * demand.erlangs;
    traffic_->admitted[port] += rate;
    if (m > 0) traffic_->on_alternates[link] += rate;
    const double thinned =
        rate * refusals_[flow].probability / std::max(refusals_[flow].admit, 1e-100);
    double* const by_port = traffic_->thinned.col(port).data();
    double* const with_port = traffic_->shared.col(port).data();
    for (const LinkId other : route) {
      if (other == link) continue;
      by_port[ports_.of(other, m > 0)] += thinned;
      with_port[ports_.of(other, m > 0)] += noise;
    }
  }
}

// A later alternate carries a call because the one before it refused it. That is put down to the
// earlier one's links, in proportion to their refusals, unless the call's overflow made those
// certain.
void CopulaRoutes::add_passed_on(const Pair& pair) {
  for (std::size_t m = 1; m < pair.alternates.size(); ++m) {
    double total = 1e-300;
    for (const std::uint32_t i : pair.alternates.hops(m - 1)) total += refused_[i];
    const auto hops = pair.alternates.hops(m);
    for (const std::uint32_t i : pair.alternates.hops(m - 1)) {
      if (std::ranges::find(hops, i) != hops.end()) continue;
      for (const std::uint32_t l : hops) {
        traffic_->passed_on(pair.ports[l], pair.ports[i]) += by_chance_[i] / total * rates_[m + 1];
      }
    }
  }
}

}  // namespace lossnet::analytic
