#include "src/replication.hpp"

#include <algorithm>
#include <utility>

#include "src/calendar_engine.hpp"
#include "src/jump/jump_engine.hpp"

namespace lossnet::sim {
namespace {

AliasTable demands_by(const Network& network, double Demand::*weight) {
  std::vector<double> weights;
  weights.reserve(network.sources.size());
  for (const Demand& demand : network.scenario.demands()) weights.push_back(demand.*weight);
  return AliasTable(std::move(weights));
}

}  // namespace

Experiment::Experiment(const Network& of, std::uint64_t run_seed, Engine engine,
                       Estimator estimator, Kernel kernel, std::uint64_t settling)
    : network(of),
      seed(run_seed),
      settling_calls(settling),
      modulation(of.scenario.has_poisson_arrivals() ? std::nullopt
                                                    : std::optional(ModulationPlan(of))),
      make_loop(engine == Engine::jump
                    ? jump_engine(of, kernel)
                    : calendar_engine(modulation ? modulation->epoch_rate : of.rate)),
      sampling(of, estimator, kernel),
      by_rate(demands_by(of, &Demand::rate)),
      by_erlangs(demands_by(of, &Demand::erlangs)) {}

Replication::Replication(const Experiment& experiment, std::uint32_t index)
    : random_(experiment.seed, index, Stream::demands),
      experiment_(experiment),
      state_(experiment.network, Xoshiro(experiment.seed, index, Stream::choices)),
      loop_(experiment.make_loop(state_, experiment.seed, index)) {
  if (starts_saturated(index)) saturate(Xoshiro(experiment.seed, index, Stream::start));
  if (!experiment.network.scenario.has_exponential_holding()) {
    until_settled_ = experiment.settling_calls;
  }
  if (experiment.modulation) {
    Xoshiro random(experiment.seed, index, Stream::demands, RandomBlock::kLanes);
    until_sample_ = random.below(experiment.sampling.spacing);
    const std::uint32_t last_demand = experiment.by_rate.pick(random());
    modulated_.emplace(*experiment.modulation, last_demand, random);
  }
}

// Offers twice the calls that the traffic would keep in progress, on alternate routes where it
// can. A network that holds them all then starts as far above its mean as an empty one is below.
void Replication::saturate(Xoshiro random) {
  const Network& network = experiment_.network;
  const double offers = std::min(2 * network.erlangs + 1, 4 * network.total_capacity);
  for (auto left = static_cast<std::uint64_t>(offers); left > 0; --left) {
    const std::uint32_t demand = experiment_.by_erlangs.pick(random());
    const std::uint32_t m = state_.router.choose_wastefully(demand, state_.occupancy);
    if (m == kBlocked) continue;
    Call call = network.sources[demand].first;
    call.route += m;
    state_.occupancy.take(call);
    loop_->hold(call);
  }
}

std::span<const std::uint32_t> Replication::next_demands(std::uint64_t most) {
  if (demands_used_ == RandomBlock::kWords) {
    experiment_.sampling.loops->refill(random_);
    const AliasTable& table = experiment_.by_rate;
    for (std::size_t i = 0; i < RandomBlock::kWords; ++i)
      demands_[i] = table.pick(random_.words[i]);
    demands_used_ = 0;
  }
  const std::size_t count = std::min<std::uint64_t>(most, RandomBlock::kWords - demands_used_);
  return std::span(demands_).subspan(std::exchange(demands_used_, demands_used_ + count), count);
}

std::span<const std::uint32_t> Replication::count_poisson_calls(std::uint64_t most) {
  const std::span<const std::uint32_t> demands = next_demands(most);
  state_.tally.calls += demands.size();
  for (const std::uint32_t demand : demands) ++state_.tally.offered[demand];
  return demands;
}

std::span<const std::uint32_t> Replication::count_modulated_calls(ModulatedArrivals& arrivals,
                                                                  std::uint64_t most) {
  Tally& tally = state_.tally;
  const std::uint64_t goal = tally.calls + most;
  std::size_t epochs = 0;
  while (epochs < RandomBlock::kWords && tally.calls < goal) {
    const std::uint32_t demand = demands_[epochs++] = arrivals.next();
    if (demand == kNoCall) continue;
    ++tally.calls;
    ++tally.offered[demand];
  }
  return std::span(demands_).first(epochs);
}

// Under a heavy tail a network forgets its start only as a power of time. With exponential holding
// it does so quickly, and an insensitive network then has the calls of its true equilibrium, each
// with an independent residual time. Any other network is at least near its own.
void Replication::run(std::uint64_t calls, const std::stop_token& stop) {
  if (until_settled_) {
    const std::uint64_t settling = std::min(calls, *until_settled_);
    *until_settled_ -= settling;
    calls -= settling;
    if (*until_settled_ == 0) until_settled_.reset();
    run_stretch(settling, stop);
    if (until_settled_) return;
    loop_->use_holding_distributions();
  }
  run_stretch(calls, stop);
}

void Replication::run_stretch(std::uint64_t calls, const std::stop_token& stop) {
  Sampler sampler(experiment_.sampling, state_);
  const Tally& tally = state_.tally;
  const std::uint64_t goal = tally.calls + calls;
  while (tally.calls < goal && !stop.stop_requested()) {
    std::span<const std::uint32_t> demands =
        modulated_ ? count_modulated_calls(*modulated_, goal - tally.calls)
                   : count_poisson_calls(goal - tally.calls);
    while (!demands.empty()) {
      if (until_sample_ == 0) {
        sampler.sample();
        until_sample_ = experiment_.sampling.spacing;
      }
      const std::size_t count = std::min(until_sample_, demands.size());
      loop_->offer(demands.first(count));
      demands = demands.subspan(count);
      until_sample_ -= count;
    }
  }
  sampler.flush();
}

void Replication::forget() {
  state_.tally = Tally(experiment_.network);
  // A sample that always came just after a call would favour the busy phases.
  if (!modulated_) until_sample_ = 0;
}

}  // namespace lossnet::sim
