// One link whose arrival rates depend on its busy units.
#pragma once

#include <span>
#include <vector>

#include "analytic/correlated/ports.hpp"

namespace lossnet::analytic {

/// A flow's offered rate is its mean times its port's profile, a function of the busy units.
class VariableRateLink {
 public:
  struct Flow {
    int port;
    int bandwidth;
    int admitting;  ///< It is admitted at fewer busy units than this.
    double departure_rate;
    double erlangs = 0;   ///< Its mean offered load.
    double share = 0;     ///< Of its port's offered bandwidth.
    double admitted = 1;  ///< The share of its calls.
  };
  struct Port {
    std::vector<double> profile{};
    double scale = 1;    ///< Gives the profile the mean 1.
    double offered = 0;  ///< In units of bandwidth.
    double refusal = 0;  ///< The mean of its flows' Refusal::probability, by their shares.
    double density = 0;  ///< The same mean of their Refusal::density.
  };

  VariableRateLink(const Scenario& scenario, const Ports& ports, LinkId link);

  /// `erlangs` are the mean offered loads of the link's flows.
  void offer(std::span<const double> erlangs);
  /// To be set before solve().
  [[nodiscard]] std::span<double> profile(int kind) { return ports_[kind].profile; }
  /// Sets the flows' `refusals`. The loads are met to within the relative `tolerance`.
  void solve(double tolerance, std::span<Refusal> refusals);

  [[nodiscard]] int capacity() const { return capacity_; }
  [[nodiscard]] const std::vector<Flow>& flows() const { return flows_; }
  [[nodiscard]] const std::vector<Port>& ports() const { return ports_; }
  /// The probabilities of 0 to capacity() busy units.
  [[nodiscard]] const std::vector<double>& busy() const { return busy_; }
  /// Fewer units are all but never busy.
  [[nodiscard]] int least_busy() const { return least_busy_; }
  [[nodiscard]] double mean_busy() const { return mean_busy_; }

 private:
  void recurse();

  int capacity_;
  std::vector<Flow> flows_;
  std::vector<Port> ports_;
  std::vector<double> busy_;
  int least_busy_ = 0;
  double mean_busy_ = 0;
};

}  // namespace lossnet::analytic
