#include <array>
#include <limits>

#include "src/jump/kernel.hpp"
#include "src/jump/padded_routes.hpp"

namespace lossnet::sim {
namespace {

/// For the policies that try the first route first. Arrivals and departures share one path with
/// no branch: every arrival is put on its first route, and taken off again if that was too full.
template <std::uint32_t kHops, class Clock>
class FirstRouteKernel final : public JumpKernel {
 public:
  explicit FirstRouteKernel(const Network& network) : routes_(network) {}

  void run(NetworkState& state, CallPool& pool, Feed& feed) const override {
    const auto routes = routes_.on(state.occupancy.free());
    const Source* const sources = state.network.sources.data();
    const ClassRule* const classes = state.network.classes.data();
    const bool refusal_is_final =
        state.network.policy == Policy::fixed && !state.network.link_reserves;
    Clock clock(pool);
    auto [word, words_end, demand, demands_end] = feed;
    for (; word != words_end; ++word) {
      const std::int32_t arrives = clock.arrives(*word) ? 1 : 0;
      if (demands_end - demand < arrives) break;
      const Call call = clock.step(sources[*demand].first);
      demand += arrives;
      const ClassRule& rule = classes[call.traffic_class];
      const std::int32_t units = (rule.bandwidth ^ -arrives) + arrives;
      if (routes.add_short_of(call.route, units, rule.most_need & -arrives)) [[unlikely]] {
        routes.add(call.route, -units);
        clock.undo(call);
        if (refusal_is_final) {
          ++state.tally.blocked[demand[-1]];
        } else if (const std::optional<Call> rerouted = state.route(demand[-1])) {
          routes.add(rerouted->route, units);
          clock.push(*rerouted);
        }
      }
    }
    feed.word = word;
    feed.demand = demand;
  }

 private:
  PaddedRoutes<kHops> routes_;
};

/// For max-residual routing. The roomiest route of all is the choice whenever it is admissible;
/// only a call near a reservation needs the Router.
template <std::uint32_t kHops, class Clock>
class RoomiestRouteKernel final : public JumpKernel {
 public:
  explicit RoomiestRouteKernel(const Network& network) : routes_(network) {}

  void run(NetworkState& state, CallPool& pool, Feed& feed) const override {
    const auto routes = routes_.on(state.occupancy.free());
    const Source* const sources = state.network.sources.data();
    const ClassRule* const classes = state.network.classes.data();
    Clock clock(pool);
    auto [word, words_end, demand, demands_end] = feed;
    for (; word != words_end; ++word) {
      if (!clock.arrives(*word)) {
        const Call call = clock.pop();
        routes.add(call.route, classes[call.traffic_class].bandwidth);
        continue;
      }
      if (demand == demands_end) break;
      const std::uint32_t d = *demand++;
      const Source& source = sources[d];
      const ClassRule& rule = classes[source.first.traffic_class];
      std::uint64_t best = 0;  // the residual, then the place inverted so that the earlier wins
      for (std::uint32_t m = 0; m < source.routes; ++m) {
        const auto residual = static_cast<std::uint64_t>(routes.residual(source.first.route + m));
        best = std::max(best, residual << 32 | ~m);
      }
      auto m = static_cast<std::uint32_t>(~best);
      if (static_cast<std::int32_t>(best >> 32) < rule.most_need + rule.alternate) {
        if (state.network.link_reserves) {
          m = state.router.choose(d, state.occupancy);
        } else {
          m = routes.residual(source.first.route) >= rule.most_need ? 0 : kBlocked;
        }
        if (m == kBlocked) {
          ++state.tally.blocked[d];
          continue;
        }
      }
      const Call call = state.carry(source, m);
      routes.add(call.route, -rule.bandwidth);
      clock.push(call);
    }
    feed.word = word;
    feed.demand = demand;
  }

 private:
  PaddedRoutes<kHops> routes_;
};

template <std::uint32_t kHops>
SharedKernel padded_to(const Network& network, bool uniform) {
  if (network.policy == Policy::max_residual) {
    if (uniform) return std::make_shared<RoomiestRouteKernel<kHops, UniformClock>>(network);
    return std::make_shared<RoomiestRouteKernel<kHops, GroupedClock>>(network);
  }
  if (uniform) return std::make_shared<FirstRouteKernel<kHops, UniformClock>>(network);
  return std::make_shared<FirstRouteKernel<kHops, GroupedClock>>(network);
}

// The work for each call, in links visited. A route past its head costs a wrong guess besides.
double padding_cost(const Network& network, std::uint32_t head) {
  constexpr double kWrongGuess = 16;
  double cost = 0;
  for (std::size_t d = 0; d < network.sources.size(); ++d) {
    const Source& source = network.sources[d];
    const std::uint32_t tried = network.policy == Policy::max_residual ? source.routes : 1;
    for (std::uint32_t m = 0; m < tried; ++m) {
      const std::uint32_t hops = network.hops(source.first.route + m);
      cost += network.scenario.demands()[d].rate * (hops > head ? hops + kWrongGuess : head);
    }
  }
  return cost;
}

}  // namespace

SharedKernel padded_kernel(const Network& network, bool uniform) {
  if (!network.guarantees.empty() || network.total_capacity > Occupancy::kMostForPadding ||
      network.stride > std::numeric_limits<std::uint16_t>::max()) {
    return nullptr;
  }
  struct Choice {
    std::uint32_t hops;
    SharedKernel (*make)(const Network&, bool);
    double cost = 0;
  };
  std::array<Choice, 6> choices{{{2, padded_to<2>},
                                 {3, padded_to<3>},
                                 {4, padded_to<4>},
                                 {6, padded_to<6>},
                                 {8, padded_to<8>},
                                 {12, padded_to<12>}}};
  for (Choice& choice : choices) choice.cost = padding_cost(network, choice.hops);
  const auto cheaper = [](const Choice& a, const Choice& b) { return a.cost < b.cost; };
  return std::min_element(choices.begin(), choices.end(), cheaper)->make(network, uniform);
}

}  // namespace lossnet::sim
