#include "src/exact/markov_chain.hpp"

#include <cmath>

namespace lossnet::analytic::exact {

MarkovChain::MarkovChain(const Scenario& scenario, const Part& part, Usage& empty,
                         double most_states)
    : scenario_(scenario),
      part_(part),
      policy_(scenario.policy()),
      space_(scenario, part, empty),
      log_states_(space_.log_size(empty)) {
  double memories = 1;
  for (const std::size_t d : part.demands) {
    const Demand& demand = scenario.demands()[d];
    const TrafficClass& given = scenario.classes()[demand.traffic_class];
    sources_.push_back({demand.traffic_class, demand.rate, part.routes(scenario, demand.pair),
                        given.bandwidth, given.reserve_alternate});
    const auto alternates = static_cast<double>(sources_.back().routes.size() - 1);
    if (policy_ != Policy::sticky_random || demand.rate == 0 || alternates < 2) continue;
    log_states_ += std::log10(alternates);
    if (memories > most_states) continue;
    sources_.back().memory_stride = static_cast<std::size_t>(memories);
    memories *= alternates;
  }
  if (memories > most_states || log_states_ > std::log10(most_states) + 2) return;
  memories_ = static_cast<std::size_t>(memories);
  std::vector<int> calls(space_.kinds().size());
  Usage usage = empty;
  std::size_t states = memories_;
  while (space_.advance(calls, usage)) {
    states += memories_;
    if (static_cast<double>(states) > most_states) return;
  }
  states_ = states;
}

void MarkovChain::route_call(std::size_t i, std::size_t memory, const Usage& usage,
                             const auto& outcome) const {
  const Source& source = sources_[i];
  if (part_.layered) {
    const LegId leg =
        scenario_.layered_routes()->leg_of(scenario_.demands()[part_.demands[i]].pair);
    outcome(part_.layered->choose(leg, source.traffic_class, usage), 1.0);
    return;
  }
  const auto routes = static_cast<int>(source.routes.size());
  const auto admits = [&](int m) {
    const int need = source.bandwidth + (m == 0 ? 0 : source.reserve_alternate);
    const Route route = source.routes[m];
    return usage.room(route, source.traffic_class) >= need &&
           std::all_of(route.begin(), route.end(), [&](LinkId link) {
             return usage.room(link, source.traffic_class) >=
                    need + scenario_.reserve(link, source.traffic_class);
           });
  };
  int best = admits(0) ? 0 : -1;
  if (routes == 1 || (best == 0 && policy_ != Policy::max_residual)) {
    outcome(best, 1.0);
  } else if (source.memory_stride != 0) {
    const int m = 1 + static_cast<int>(memory / source.memory_stride % (routes - 1));
    outcome(admits(m) ? m : -1, 1.0);
  } else if (policy_ == Policy::random_alternate || policy_ == Policy::sticky_random) {
    for (int m = 1; m < routes; ++m) outcome(admits(m) ? m : -1, 1.0 / (routes - 1));
  } else {
    const auto residual = [&](int m) { return usage.room(source.routes[m], source.traffic_class); };
    for (int m = 1; m < routes; ++m) {
      const bool better =
          best < 0 || (policy_ != Policy::sequential && residual(m) > residual(best));
      if (better && admits(m)) best = m;
    }
    outcome(best, 1.0);
  }
}

// Calls `visit(state, calls)` with the first state of each vector.
void MarkovChain::for_each_vector(Usage& usage, const Control& control, const auto& visit) const {
  std::vector<int> calls(space_.kinds().size());
  for (std::size_t state = 0; state < states_; state += memories_) {
    check_stop(control);
    visit(state, calls);
    space_.advance(calls, usage);
  }
}

// Adding a call keeps the lexical order. So the n-th vector with room for a call of some kind
// leads to the n-th vector that holds one, and no vector need be stored or searched for.
Transitions MarkovChain::departures_and_arrivals(Usage& usage, const Control& control) const {
  const std::vector<CallKind>& kinds = space_.kinds();
  std::vector<std::vector<State>> with_room(kinds.size());
  std::vector<std::vector<State>> with_call(kinds.size());
  for_each_vector(usage, control, [&](std::size_t state, const std::vector<int>& calls) {
    for (std::size_t k = 0; k < kinds.size(); ++k) {
      if (space_.fits(k, calls, usage)) with_room[k].push_back(static_cast<State>(state));
      if (calls[k] > 0) with_call[k].push_back(static_cast<State>(state));
    }
  });

  Transitions out;
  std::vector<std::size_t> rooms_seen(kinds.size());
  std::vector<std::size_t> calls_seen(kinds.size());
  std::vector<double> arrivals(kinds.size());
  const auto add = [&](std::size_t to, double rate) {
    out.others.push_back(static_cast<State>(to));
    out.rates.push_back(rate);
  };
  const auto offer = [&](std::size_t i, std::size_t state, std::size_t memory) {
    const Source& source = sources_[i];
    route_call(i, memory, usage, [&](int m, double share) {
      if (m >= 0) arrivals[space_.kind_of(i, m)] += share * source.rate;
      if (m >= 0 || source.memory_stride == 0) return;
      const std::size_t alternates = source.routes.size() - 1;
      const std::size_t now = memory / source.memory_stride % alternates;
      for (std::size_t drawn = 0; drawn < alternates; ++drawn) {
        if (drawn == now) continue;
        add(state + memory - now * source.memory_stride + drawn * source.memory_stride,
            source.rate / static_cast<double>(alternates));
      }
    });
  };
  for_each_vector(usage, control, [&](std::size_t state, const std::vector<int>& calls) {
    for (std::size_t memory = 0; memory < memories_; ++memory) {
      for (std::size_t i = 0; i < sources_.size(); ++i) {
        if (sources_[i].rate > 0) offer(i, state, memory);
      }
      for (std::size_t k = 0; k < kinds.size(); ++k) {
        if (calls[k] > 0) add(with_room[k][calls_seen[k]] + memory, calls[k] / kinds[k].holding);
        if (arrivals[k] > 0) add(with_call[k][rooms_seen[k]] + memory, arrivals[k]);
        arrivals[k] = 0;
      }
      out.starts.push_back(out.others.size());
    }
    for (std::size_t k = 0; k < kinds.size(); ++k) {
      if (space_.fits(k, calls, usage)) ++rooms_seen[k];
      if (calls[k] > 0) ++calls_seen[k];
    }
  });
  return out;
}

// Poisson arrivals see the stationary distribution.
Convergence MarkovChain::solve(Usage& usage, const SolveOptions& options, const Control& control,
                               Blocking& blocking) const {
  report(control, "building the chain", 0);
  std::vector<double> probabilities;
  const Convergence convergence =
      find_stationary(departures_and_arrivals(usage, control), options, control, probabilities);

  for (const std::size_t d : part_.demands) blocking.demands[d] = 0;
  for (const LinkId link : part_.links)
    blocking.links[link].blocking.assign(scenario_.classes().size(), 0);
  std::vector<double> mean_calls(space_.kinds().size());
  for_each_vector(usage, control, [&](std::size_t state, const std::vector<int>& calls) {
    double total = 0;
    for (std::size_t memory = 0; memory < memories_; ++memory) {
      const double p = probabilities[state + memory];
      total += p;
      for (std::size_t i = 0; i < sources_.size() && p > 0; ++i) {
        route_call(i, memory, usage, [&](int m, double share) {
          if (m < 0) blocking.demands[part_.demands[i]] += p * share;
        });
      }
    }
    for (std::size_t k = 0; k < calls.size(); ++k) mean_calls[k] += total * calls[k];
    for (const LinkId link : part_.links) {
      std::vector<double>& refused = blocking.links[link].blocking;
      for (ClassId s = 0; s < std::ssize(refused); ++s) {
        if (usage.room(link, s) < need_of(scenario_, link, s)) refused[s] += total;
      }
    }
  });
  for (std::size_t k = 0; k < mean_calls.size(); ++k) {
    const CallKind& kind = space_.kinds()[k];
    for (const LinkId link : kind.links) {
      const int capacity = std::max(1, scenario_.links()[link].capacity);
      blocking.links[link].utilisation += mean_calls[k] * kind.bandwidth / capacity;
    }
  }
  return convergence;
}

}  // namespace lossnet::analytic::exact
