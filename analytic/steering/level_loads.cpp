#include "analytic/steering/level_loads.hpp"

#include <algorithm>
#include <atomic>
#include <bit>
#include <cmath>

#include "analytic/methods/size_limits.hpp"

namespace lossnet::analytic {
namespace {

void add_lanes(Lanes& __restrict sum, double factor, const Lanes& __restrict lanes) {
  for (std::size_t i = 0; i < kLanes; ++i) sum[i] += factor * lanes[i];
}

}  // namespace

LevelLoads::LevelLoads(const Scenario& scenario, Workers& workers, const std::stop_token& stop)
    : scenario_(scenario),
      workers_(workers),
      streams_(scenario),
      levels_(scenario, streams_, policy_row(scenario)),
      with_first_(levels_.selects_first(policy_row(scenario))),
      free_(scenario.links().size()),
      admission_(streams_.size()),
      scratch_(workers.count()) {
  for (const TrafficClass& one : scenario.classes()) bandwidths_.push_back(one.bandwidth);
  std::sort(bandwidths_.begin(), bandwidths_.end());
  bandwidths_.erase(std::unique(bandwidths_.begin(), bandwidths_.end()), bandwidths_.end());
  for (const Link& link : scenario.links()) {
    starts_.push_back(starts_.back() + bandwidths_.size() * (link.capacity + 1));
  }
  for (std::int32_t p = 0; p < static_cast<std::int32_t>(scenario.pair_count()); ++p) {
    pairs_.push_back({scenario.routes(p)});
  }
  for (std::uint32_t d = 0; d < scenario.demands().size(); ++d) {
    pairs_[scenario.demands()[d].pair].demands.push_back(d);
  }
  std::atomic<std::size_t> terms = 0;
  workers.for_each(pairs_.size(), scenario.route_count() * 5'000, [&](std::size_t p, std::size_t) {
    Pair& pair = pairs_[p];
    if (pair.routes.size() < 2 || terms > kMaxDiagramEdges || stop.stop_requested()) return;
    pair.program = compile_choice(pair.routes, with_first_, levels_.states(), kMaxDiagramNodes / 4);
    terms += pair.program ? pair.program->forward.size() + pair.program->backward.size()
                          : kMaxDiagramEdges + 1;
  });
  terms_ = terms;
  if (terms_ > kMaxDiagramEdges) {
    throw InputError(
        "the routes overlap in too many ways for state-dependent loads; lower routing.max_routes "
        "or routing.max_hops, use the method reduced-load, or simulate",
        "routing.max_routes");
  }
  if (const auto error = too_many_levels(cell(levels_.blocks(), 0, 0) * kLanes)) {
    throw InputError(*error);
  }
  offered_.resize(cell(levels_.blocks(), 0, 0));
}

void LevelLoads::observe(const Occupancies& links) {
  for (LinkId link = 0; link < std::ssize(links); ++link) {
    FreeCapacity& free = free_[link];
    free.assign_busy(links[link]);
    levels_.update(link, free);
    const std::span<Admission> admission = streams_.part(link, std::span(admission_));
    for (std::size_t k = 0; k < admission.size(); ++k) {
      const int threshold = streams_.on(link)[k].threshold;
      admission[k] = {free.at_least(threshold), free.below(threshold)};
    }
  }
}

// If the first route has priority, a call faces the choice only when that route refuses it. It does
// so in one of several exclusive ways: at a link that no alternate uses, or else at the first of
// the shared links that refuses.
template <class Visit>
void LevelLoads::for_cases(const Pair& pair, std::size_t block, Scratch& scratch,
                           const Visit& visit) const {
  if (!pair.program) return;
  const ChoiceProgram& program = *pair.program;
  const auto run = [&](const Case& given) {
    const auto served = [&](std::uint32_t d) {
      return levels_.lanes(scenario_.demands()[d].traffic_class).meet(block);
    };
    if (given.chance == 0 || std::none_of(given.demands.begin(), given.demands.end(), served)) {
      return;
    }
    decide(program, block, given, scratch);
    visit(program, given);
  };
  if (with_first_) {
    run({pair.demands});
    return;
  }
  for (const std::uint32_t& d : pair.demands) {
    Admission own;
    scratch.known.clear();
    for (const LinkId link : pair.routes[0]) {
      const Admission admission = first_admission(link, scenario_.demands()[d].traffic_class);
      const auto v = std::find(program.links.begin(), program.links.end(), link);
      if (v == program.links.end()) {
        own = in_series(own, admission);
      } else {
        scratch.known.push_back({static_cast<std::uint32_t>(v - program.links.begin()), admission});
      }
    }
    run({{&d, 1}, own.refuse});
    double reached = own.admit;
    for (std::size_t k = 0; k < scratch.known.size(); ++k) {
      SelectionEvaluator::Known& link = scratch.known[k];
      run({{&d, 1}, reached * link.admission.refuse, std::span(scratch.known).first(k + 1)});
      reached *= link.admission.admit;
      link.admits = true;
    }
  }
}

void LevelLoads::decide(const ChoiceProgram& program, std::size_t block, const Case& given,
                        Scratch& scratch) const {
  scratch.links.resize(program.links.size());
  for (std::size_t v = 0; v < program.links.size(); ++v) {
    scratch.links[v] = &levels_.at(program.links[v], block);
  }
  scratch.given.resize(given.known.size());
  for (std::size_t k = 0; k < given.known.size(); ++k) {
    const StateLanes*& states = scratch.links[given.known[k].link];
    scratch.given[k] = SelectionEvaluator::given_that(given.known[k], *states);
    states = &scratch.given[k];
  }
  if (scratch.values.size() < program.places) scratch.values.resize(program.places);
  scratch.values[1].fill(1);
  find_tests(program.tests, scratch.links.data(), &scratch.values[ChoiceProgram::kFirstTest]);
  sum_products(program.forward, scratch.values.data());
}

// Whether some route's residual reaches the block's levels more often than `rare`.
bool LevelLoads::reaches(const Pair& pair, std::size_t block, double rare) const {
  if (block < levels_.first_common_block()) return true;
  const int level = levels_.cuts(0, block * kLanes).front();
  for (std::size_t m = 0; m < pair.routes.size(); ++m) {
    double chance = 1;
    for (const LinkId link : pair.routes[m]) chance *= free_[link].at_least(level);
    if (chance >= rare) return true;
  }
  return false;
}

void LevelLoads::offer_block(std::size_t block, double rare, Scratch& scratch) {
  std::fill_n(offered_.data() + cell(block, 0, 0), cell(1, 0, 0), StateLanes{});
  const auto add = [&](const ChoiceProgram& program, const Case& given) {
    sum_products(program.backward, scratch.values.data());
    for (const std::uint32_t d : given.demands) {
      const Demand& demand = scenario_.demands()[d];
      if (!levels_.lanes(demand.traffic_class).meet(block)) continue;
      StateLanes* const offered = &offered_[cell(block, demand.traffic_class, 0)];
      for (const auto& [test, place] : program.carried) {
        // Given the link's state, the case no longer depends on whether the link admits the call.
        double chance = given.chance;
        for (const SelectionEvaluator::Known& known : given.known) {
          if (known.link == test.link) chance = known.admits ? chance / known.admission.admit : 0;
        }
        for (std::uint32_t states = test.states; states != 0; states &= states - 1) {
          add_lanes(offered[program.links[test.link]][std::countr_zero(states)],
                    demand.erlangs * chance, scratch.values[place]);
        }
      }
    }
  };
  for (const Pair& pair : pairs_) {
    if (reaches(pair, block, rare)) for_cases(pair, block, scratch, add);
  }
}

void LevelLoads::offer(std::span<double> loads, double rare) {
  // Each block has its own sums, so the threads do not affect their order.
  workers_.for_each(levels_.blocks(), terms_ * levels_.blocks() * 2,
                    [&](std::size_t block, std::size_t worker) {
                      offer_block(block, rare * rare, scratch_[worker]);
                    });
  std::vector<double> thinned(scenario_.classes().size() * free_.size());
  for (const Pair& pair : pairs_) {
    if (pair.routes.empty() || !first_is_apart(pair)) continue;
    for (const std::uint32_t d : pair.demands) {
      const Demand& demand = scenario_.demands()[d];
      for (const LinkId link : pair.routes[0]) {
        double load = demand.erlangs;
        for (const LinkId other : pair.routes[0]) {
          if (other != link) load *= first_admission(other, demand.traffic_class).admit;
        }
        thinned[cell(0, demand.traffic_class, link)] += load;
      }
    }
  }
  std::fill(loads.begin(), loads.end(), 0.0);
  for (LinkId link = 0; link < std::ssize(free_); ++link) collect(link, thinned, loads, rare);
}

// A link's state in a lane stands for a range of its free capacity, and adds its load to all of it.
void LevelLoads::collect(LinkId link, std::span<const double> thinned, std::span<double> loads,
                         double rare) const {
  const int end = scenario_.links()[link].capacity + 1;
  std::vector<double> onward;  // loads that hold from a level up to the capacity
  for (std::size_t k = 0; k < bandwidths_.size(); ++k) {
    const std::span<double> load = loads.subspan(row(link, k), end);
    onward.assign(end, 0);
    const auto add = [&](int low, int high, double erlangs) {
      if (low < end && high >= end) onward[low] += erlangs;
      for (int n = low; n < high && high < end; ++n) load[n] += erlangs;
    };
    int highest = 0;  // of the thresholds
    for (ClassId s = 0; s < std::ssize(scenario_.classes()); ++s) {
      if (scenario_.classes()[s].bandwidth != bandwidths_[k]) continue;
      highest = std::max(highest, streams_.threshold(link, s, true));
      add(streams_.threshold(link, s, false), end, thinned[cell(0, s, link)]);
      const LevelTable::ClassLanes& lanes = levels_.lanes(s);
      for (std::size_t lane = lanes.own; lane < lanes.own_end; ++lane) {
        const LevelTable::Cuts cuts = levels_.cuts(link, lane);
        const StateLanes& offered = offered_[cell(lane / kLanes, s, link)];
        for (std::size_t state = 1; state < kLinkStates; ++state) {
          add(cuts[state - 1], state < cuts.size() ? cuts[state] : end,
              offered[state][lane % kLanes]);
        }
      }
      // The shared lanes are successive levels, at which a link is below, at or above.
      std::size_t lane = lanes.shared;
      for (int n = levels_.by_level() ? levels_.cuts(link, lane).front() : end; n < end;
           ++n, ++lane) {
        const StateLanes& offered = offered_[cell(lane / kLanes, s, link)];
        load[n] += offered[static_cast<std::size_t>(LinkState::at)][lane % kLanes];
        if (n + 1 < end) onward[n + 1] += offered.back()[lane % kLanes];
      }
    }
    double sum = 0;
    for (int n = 0; n < end; ++n) {
      load[n] += sum += onward[n];
      if (rare == 0 || n <= highest) continue;
      const double continued = rare / (free_[link].at_least(n) + rare);
      load[n] = (1 - continued) * load[n] + continued * load[n - 1];
    }
  }
}

// The calls lost for want of link j are P(j refuses) × [P(lost | j refuses) − P(lost | j admits)].
void LevelLoads::add_blame(const Pair& pair, const Case& given, double rate, std::size_t lane,
                           std::span<double> blame) {
  Scratch& scratch = scratch_.front();
  const ChoiceProgram& program = *pair.program;
  sum_products(program.blame, scratch.values.data());
  const auto top = static_cast<std::size_t>(levels_.by_level() ? LinkState::above : LinkState::at);
  for (const auto& [test, place] : program.lost) {
    const StateLanes& states = *scratch.links[test.link];
    double change = 0;
    for (std::size_t state = 0; state < kLinkStates; ++state) {
      const int sign =
          static_cast<int>(test.states >> state & 1U) - static_cast<int>(test.states >> top & 1U);
      change += sign * states[state][lane];
    }
    blame[program.links[test.link]] += rate * change * scratch.values[place][lane];
  }
  if (with_first_) return;
  const double lost = rate * scratch.values[program.outcomes.back()][lane];
  const ClassId traffic_class = scenario_.demands()[given.demands.front()].traffic_class;
  double refusals = 0;
  for (const LinkId link : pair.routes[0]) refusals += first_admission(link, traffic_class).refuse;
  for (const LinkId link : pair.routes[0]) {
    if (std::find(program.links.begin(), program.links.end(), link) != program.links.end())
      continue;
    blame[link] += lost * first_admission(link, traffic_class).refuse / refusals;
  }
}

Blocking LevelLoads::blocking(std::span<double> blame) {
  Blocking result;
  result.demands.assign(scenario_.demands().size(), 0);
  Scratch& scratch = scratch_.front();
  for (const Pair& pair : pairs_) {
    for (std::size_t block = 0; block < levels_.first_common_block(); ++block) {
      for_cases(pair, block, scratch, [&](const ChoiceProgram& program, const Case& given) {
        for (const std::uint32_t d : given.demands) {
          const Demand& demand = scenario_.demands()[d];
          const std::size_t lane = levels_.lanes(demand.traffic_class).own;
          if (lane / kLanes != block) continue;
          result.demands[d] +=
              given.chance * scratch.values[program.outcomes.back()][lane % kLanes];
          if (blame.empty() || !scenario_.can_carry(demand)) continue;
          add_blame(pair, given, demand.rate * given.chance, lane % kLanes, blame);
        }
      });
    }
    for (const std::uint32_t d : pair.demands) {
      const Demand& demand = scenario_.demands()[d];
      if (none_can_admit(pair.routes, demand.traffic_class, streams_, admission_)) {
        result.demands[d] = 1;  // without rounding
      } else if (!pair.program) {
        Admission route;
        for (const LinkId link : pair.routes[0]) {
          route = in_series(route, first_admission(link, demand.traffic_class));
        }
        result.demands[d] = route.refuse;
        for (const LinkId link : blame.empty() ? Route{} : pair.routes[0]) {
          const auto [admit, refuse] = first_admission(link, demand.traffic_class);
          blame[link] += demand.rate * refuse * (route.admit / admit);
        }
      }
    }
  }
  for (LinkId link = 0; link < std::ssize(free_); ++link) {
    LinkSolution& one = result.links.emplace_back();
    const int capacity = free_[link].capacity();
    one.utilisation = capacity > 0 ? free_[link].mean_busy() / capacity : std::nan("");
    for (ClassId s = 0; s < std::ssize(scenario_.classes()); ++s) {
      one.blocking.push_back(first_admission(link, s).refuse);
    }
  }
  return result;
}

void LevelLoads::for_carried(const std::function<void(const Demand&, Route, double)>& carry) {
  Scratch& scratch = scratch_.front();
  for (const Pair& pair : pairs_) {
    for (std::size_t block = 0; block < levels_.blocks(); ++block) {
      for_cases(pair, block, scratch, [&](const ChoiceProgram& program, const Case& given) {
        for (const std::uint32_t d : given.demands) {
          const Demand& demand = scenario_.demands()[d];
          const LevelTable::ClassLanes& lanes = levels_.lanes(demand.traffic_class);
          for (std::size_t m = 0; m + 1 < program.outcomes.size(); ++m) {
            double wins = 0;
            for (std::size_t i = 0; i < kLanes; ++i) {
              if (lanes.has(block * kLanes + i)) wins += scratch.values[program.outcomes[m]][i];
            }
            carry(demand, pair.routes[with_first_ ? m : m + 1], given.chance * wins);
          }
        }
      });
    }
    if (pair.routes.empty() || !first_is_apart(pair)) continue;
    for (const std::uint32_t d : pair.demands) {
      const Demand& demand = scenario_.demands()[d];
      double share = 1;
      for (const LinkId link : pair.routes[0]) {
        share *= first_admission(link, demand.traffic_class).admit;
      }
      carry(demand, pair.routes[0], share);
    }
  }
}

}  // namespace lossnet::analytic
