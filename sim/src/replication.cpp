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
                       Estimator estimator, Kernel kernel)
    : network(of),
      seed(run_seed),
      make_loop(engine == Engine::jump ? jump_engine(of, kernel) : calendar_engine()),
      sampling(of, estimator, kernel),
      by_rate(demands_by(of, &Demand::rate)),
      by_erlangs(demands_by(of, &Demand::erlangs)) {}

Replication::Replication(const Experiment& experiment, std::uint32_t index)
    : random_(experiment.seed, index, Stream::demands),
      experiment_(experiment),
      state_(experiment.network, Xoshiro(experiment.seed, index, Stream::choices)),
      loop_(experiment.make_loop(state_, experiment.seed, index)) {
  if (starts_saturated(index)) saturate(Xoshiro(experiment.seed, index, Stream::start));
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

void Replication::run(std::uint64_t calls, const std::stop_token& stop) {
  Sampler sampler(experiment_.sampling, state_);
  Tally& tally = state_.tally;
  const std::uint64_t goal = tally.calls + calls;
  while (tally.calls < goal && !stop.stop_requested()) {
    std::span<const std::uint32_t> demands = next_demands(goal - tally.calls);
    tally.calls += demands.size();
    for (const std::uint32_t demand : demands) ++tally.offered[demand];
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
  until_sample_ = 0;
}

}  // namespace lossnet::sim
