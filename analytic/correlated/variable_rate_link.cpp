#include "analytic/correlated/variable_rate_link.hpp"

#include <cmath>
#include <numeric>

#include "analytic/correlated/normal.hpp"
#include "analytic/links/link_model.hpp"

namespace lossnet::analytic {

VariableRateLink::VariableRateLink(const Scenario& scenario, const Ports& ports, LinkId link)
    : capacity_(scenario.links()[link].capacity), ports_(ports.per_link) {
  for (int kind = 0; kind < ports.per_link; ++kind) {
    for (ClassId s = 0; s < ports.classes; ++s) {
      const TrafficClass& calls = scenario.classes()[s];
      const int threshold =
          calls.bandwidth + scenario.reserve(link, s) + kind * calls.reserve_alternate;
      flows_.push_back(
          {kind, calls.bandwidth, std::max(0, capacity_ + 1 - threshold), 1 / calls.holding});
    }
    ports_[kind].profile.assign(capacity_ + 1, 1);
  }
}

void VariableRateLink::offer(std::span<const double> erlangs) {
  constexpr double kTiny = 1e-200;
  for (Port& port : ports_) port.offered = 0;
  for (std::size_t k = 0; k < flows_.size(); ++k) {
    Flow& flow = flows_[k];
    flow.erlangs = erlangs[k];
    flow.share = (erlangs[k] + kTiny) * flow.bandwidth;
    ports_[flow.port].offered += flow.share;
  }
  for (Flow& flow : flows_) flow.share /= ports_[flow.port].offered;
}

// The Kaufman-Roberts recursion with rates that depend on the state:
//
//   n q(n) = Σ_k a_k(n − b_k) b_k q(n − b_k),   over the flows that n − b_k busy units admit.
void VariableRateLink::recurse() {
  GrowingWeights weights(busy_, capacity_);
  for (int n = 1; n <= capacity_; ++n) {
    const double per_unit = 1.0 / n;
    double weight = 0;
    for (const Flow& flow : flows_) {
      const int before = n - flow.bandwidth;
      if (before < 0 || before >= flow.admitting) continue;
      const Port& port = ports_[flow.port];
      weight += flow.erlangs * flow.bandwidth * per_unit * port.scale * port.profile[before] *
                busy_[before];
    }
    weights.set(n, weight);
  }
  const double scale = 1 / std::reduce(busy_.begin(), busy_.end());
  for (double& p : busy_) p *= scale;
  least_busy_ = 0;
  while (busy_[least_busy_] < 1e-9 && least_busy_ < capacity_) ++least_busy_;
  mean_busy_ = 0;
  for (int n = least_busy_; n <= capacity_; ++n) mean_busy_ += n * busy_[n];
}

// A profile that rises with the busy units amplifies any change of its scale. So the scale of the
// port that takes overflow is found here, by Newton's method, and not by the network's iteration.
void VariableRateLink::solve(double tolerance, std::span<Refusal> refusals) {
  constexpr int kMostSteps = 12;
  Port& last = ports_.back();
  double calls = 1e-300;
  for (const Flow& flow : flows_) calls += &ports_[flow.port] == &last ? flow.erlangs : 0;
  for (int step = 1;; ++step) {
    recurse();
    double mean = 0;
    double covariance = 0;
    for (int n = least_busy_; n <= capacity_; ++n) {
      mean += busy_[n] * last.profile[n];
      covariance += busy_[n] * last.profile[n] * (n - mean_busy_);
    }
    const double excess = std::log(last.scale * mean);
    if (!(std::abs(excess) > tolerance) || !std::isfinite(excess) || step == kMostSteps) break;
    const double gain = std::max(0.0, covariance / mean) * calls / std::max(mean_busy_, calls);
    last.scale *= std::exp(-std::clamp(excess / (1 + gain), -1.0, 1.0));
  }

  for (Port& port : ports_) port.refusal = port.density = 0;
  for (std::size_t k = 0; k < flows_.size(); ++k) {
    Flow& flow = flows_[k];
    Port& port = ports_[flow.port];
    const auto refusing = busy_.begin() + flow.admitting;
    Refusal& refusal = refusals[k];
    refusal.probability = std::min(1.0, std::reduce(refusing, busy_.end()));
    refusal.admit = std::reduce(busy_.begin(), refusing);
    refusal.threshold = normal_threshold(refusal.probability);
    refusal.density = normal_density(refusal.threshold);
    flow.admitted =
        port.scale * std::transform_reduce(busy_.begin(), refusing, port.profile.begin(), 0.0);
    port.refusal += flow.share * refusal.probability;
    port.density += flow.share * refusal.density;
  }
}

}  // namespace lossnet::analytic
