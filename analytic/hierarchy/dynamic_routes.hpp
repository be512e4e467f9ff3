#pragma once

#include <fmt/format.h>

#include <algorithm>
#include <cstddef>
#include <span>
#include <stop_token>
#include <string>
#include <vector>

#include "analytic/hierarchy/group_selection.hpp"

namespace lossnet::analytic {

/// The route model of the hierarchical policy (after Liu and Baras, 2000, section 4). Links are
/// independent. A leg g is a call's passage through one group, and a way m is one of the leg's
/// routes over that group's own links. The leg admits a call with the probability
///
///   A_g = Σ_m w_m Π_h A_h,   over its ways m and their inner legs h,
///
/// where w_m is the probability that the group's policy chooses way m, as in reduced-load. The
/// policy sees only the own links, so w_m does not depend on the A_h, except through the loads. The
/// paper instead moves traffic to the ways that block less, which the policy cannot do.
class DynamicRoutes final : public RouteModel {
 public:
  /// The legs in `given` are not modelled: give() sets their blocking, and their links get
  /// no load. If `stop` cuts this short, the model must not be used.
  DynamicRoutes(const Scenario& scenario, const Streams& streams, const std::stop_token& stop,
                const std::vector<LegId>& given = {})
      : scenario_(scenario),
        layers_(*scenario.layered_routes()),
        streams_(streams),
        selections_(scenario, streams),
        thinning_(streams),
        given_(layers_.legs().size()),
        outcomes_(scenario.classes().size() * layers_.legs().size()),
        offered_(outcomes_.size()) {
    for (const LegId id : given) given_[id] = true;
    for (LegId id = 0; id < layers_.legs().size() && !stop.stop_requested(); ++id) {
      if (!given_[id] && layers_.legs()[id].ways > 1) selections_.add(id);
    }
  }

  void observe(const LinkLoad& /*load*/, LinkId link, const FreeCapacity& free) override {
    selections_.observe(link, free);
  }

  /// A leg comes after its inner legs, so blocking is found upwards and loads downwards.
  void route(const RoutePass& pass) override {
    selections_.evaluate(pass.admission, iterating_);
    const auto legs = static_cast<LegId>(layers_.legs().size());
    const auto classes = static_cast<ClassId>(scenario_.classes().size());
    for (LegId id = 0; id < legs; ++id) {
      for (ClassId s = 0; s < classes && !given_[id]; ++s) find_blocking(id, s, pass);
    }
    std::fill(offered_.begin(), offered_.end(), 0.0);
    for (std::size_t d = 0; d < pass.blocking.size(); ++d) {
      const Demand& demand = scenario_.demands()[d];
      const std::size_t at = slot(layers_.leg_of(demand.pair), demand.traffic_class);
      offered_[at] += demand.erlangs;
      pass.blocking[d] = outcomes_[at].admit == 0 ? 1 : std::min(outcomes_[at].refuse, 1.0);
    }
    for (LegId id = legs; id-- > 0;) {
      for (ClassId s = 0; s < classes && !given_[id]; ++s) pass_load_down(id, s, pass);
    }
  }

  [[nodiscard]] double roughness() const override { return selections_.sampled() == 0 ? 0 : 1e-3; }

  /// If any choice is sampled, warns, and settles for a residual within roughness().
  void solve(const LoadMap& map, const SolveOptions& options, const Control& control,
             FixedPoint& point, std::vector<std::string>& warnings) override {
    SolveOptions loosened = options;
    loosened.tolerance = std::max(options.tolerance, roughness());
    iterating_ = true;
    find_fixed_point(map, loosened, control, point);
    iterating_ = false;
    if (selections_.sampled() == 0 || point.end == SolveEnd::interrupted) return;
    std::vector<double> image(point.loads.size());
    map(point.loads, image);
    warnings.push_back(fmt::format(
        "the group-level routes of {} choices overlap too much for an exact decision diagram, so "
        "their shares of the traffic come from {} quasi-random samples, and the tolerance is {}; "
        "lower routing.max_routes or routing.max_hops to avoid this",
        selections_.sampled(), SelectionSampler::kSamples, loosened.tolerance));
  }

  void give(LegId leg, ClassId s, double blocking) {
    outcomes_[slot(leg, s)] = {1 - blocking, blocking};
  }
  /// The leg's reduced load in the last pass.
  [[nodiscard]] double offered(LegId leg, ClassId s) const { return offered_[slot(leg, s)]; }

 private:
  [[nodiscard]] std::size_t slot(LegId leg, ClassId s) const {
    return s * layers_.legs().size() + leg;
  }

  /// The w_m of a leg's ways, and after them the probability that the own links refuse on all.
  std::span<const double> chances(LegId id, ClassId s, const RoutePass& pass) {
    const Leg& leg = layers_.legs()[id];
    if (leg.ways > 1) return selections_.chances(id)[s];
    if (leg.ways == 0) return only_way_ = {1.0};
    Admission own;
    for (const LinkId link : layers_.links(leg.first_way)) {
      own = in_series(own, pass.admission[streams_.index(link, s, false)]);
    }
    return only_way_ = {own.admit, own.refuse};
  }

  /// Sets A_g for one leg and class, and its complement by a sum of its own.
  void find_blocking(LegId id, ClassId s, const RoutePass& pass) {
    const Leg& leg = layers_.legs()[id];
    const std::span<const double> taken = chances(id, s, pass);
    Admission outcome{0, taken.back()};
    for (std::uint32_t m = 0; m < leg.ways; ++m) {
      Admission inside;
      for (const LegId inner : layers_.inner_legs(leg.first_way + m)) {
        inside = in_series(inside, outcomes_[slot(inner, s)]);
      }
      outcome.admit += taken[m] * inside.admit;
      outcome.refuse += taken[m] * inside.refuse;
    }
    outcomes_[slot(id, s)] = outcome;
  }

  /// An inner leg h of way m is offered the leg's load times w_m Π_{h' ≠ h} A_h'. The way's own
  /// links are offered only what all its inner legs admit. So a way that loses calls inside a group
  /// keeps its own links emptier, and a policy that looks for free capacity chooses it more often.
  void pass_load_down(LegId id, ClassId s, const RoutePass& pass) {
    const Leg& leg = layers_.legs()[id];
    const double erlangs = offered_[slot(id, s)];
    const std::span<const double> taken = chances(id, s, pass);
    for (std::uint32_t m = 0; m < leg.ways && erlangs > 0; ++m) {
      const WayId way = leg.first_way + m;
      const std::span<const LegId> inner = layers_.inner_legs(way);
      double passing = erlangs;
      for (const LegId one : inner) {
        double thinned = erlangs * taken[m];
        for (const LegId other : inner) {
          if (other != one) thinned *= outcomes_[slot(other, s)].admit;
        }
        offered_[slot(one, s)] += thinned;
        passing *= outcomes_[slot(one, s)].admit;
      }
      if (leg.ways == 1) {
        thinning_.offer(layers_.links(way), s, false, passing, pass);
        continue;
      }
      // A link is offered what it carries, over the chance that it admits.
      for (const LinkId link : layers_.links(way)) {
        const std::size_t stream = streams_.index(link, s, m > 0);
        const double admit = pass.admission[stream].admit;
        if (admit > 0) pass.erlangs[stream] += passing * (taken[m] / admit);
      }
    }
  }

  const Scenario& scenario_;
  const LayeredRoutes& layers_;
  const Streams& streams_;
  GroupSelection selections_;
  Thinning thinning_;
  std::vector<bool> given_;          ///< By leg.
  std::vector<Admission> outcomes_;  ///< By slot, as the next is.
  std::vector<double> offered_;
  std::vector<double> only_way_;  ///< The chances of a leg without a choice.
  bool iterating_ = false;
};

}  // namespace lossnet::analytic
