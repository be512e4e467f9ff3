#include "src/ensemble.hpp"

#include <oneapi/tbb/parallel_for.h>

#include <algorithm>

namespace lossnet::sim {
namespace {

template <class Task>
void for_each_index(std::size_t count, const Task& task) {
  tbb::parallel_for(std::size_t{0}, count, task, tbb::simple_partitioner());
}

}  // namespace

// A round is short, so that an interrupted run finds its replications about equally far on, yet
// long enough to fill some batches of samples.
Ensemble::Ensemble(const Experiment& experiment, std::size_t replications, const Control& control)
    : control_(control),
      round_(std::max<std::uint64_t>(
          1 << 18, std::uint64_t{2} * SampleBits::kSamples * experiment.sampling.spacing)),
      replications_(replications) {
  for_each_index(replications, [&](std::size_t i) {
    replications_[i] = std::make_unique<Replication>(experiment, static_cast<std::uint32_t>(i));
  });
}

void Ensemble::run(std::uint64_t calls, std::string_view stage, double expected) {
  while (calls > 0 && !stopped()) {
    const std::uint64_t now = std::min<std::uint64_t>(calls, round_ * size());
    for_each_index(size(), [&](std::size_t i) {
      replications_[i]->run(now / size() + (i < now % size() ? 1 : 0), control_.stop);
    });
    calls -= now;
    if (!control_.progress) continue;
    control_.progress({stage, std::min(1.0, static_cast<double>(this->calls()) / expected)});
  }
}

void Ensemble::forget() {
  for (const auto& replication : replications_) replication->forget();
}

std::uint64_t Ensemble::calls() const {
  std::uint64_t total = 0;
  for (const auto& replication : replications_) total += replication->tally().calls;
  return total;
}

std::vector<const Tally*> Ensemble::tallies() const {
  std::vector<const Tally*> all;
  all.reserve(size());
  for (const auto& replication : replications_) all.push_back(&replication->tally());
  return all;
}

}  // namespace lossnet::sim
