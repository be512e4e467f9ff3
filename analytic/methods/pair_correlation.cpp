// The method pair-correlation. It drops both assumptions of reduced-load, that links are
// independent and that their loads are Poisson, and finds the correlations between every two links
// instead. Its parts are in analytic/correlated, and docs/correlated.md derives it.
#include <cmath>
#include <functional>
#include <utility>

#include "analytic/correlated/covariances.hpp"
#include "analytic/correlated/network.hpp"
#include "analytic/links/link_models.hpp"
#include "analytic/methods/methods.hpp"
#include "analytic/methods/size_limits.hpp"

namespace lossnet {
namespace analytic {
namespace {

/// The unknowns after the loads are the ports' profiles at their links' knots. The covariances, and
/// the traffic that drives them, are improved along the way.
class PairMap {
 public:
  explicit PairMap(CorrelatedNetwork& network)
      : network_(network),
        modes_(network.links.begin(), network.links.end()),
        covariances_(network.ports, modes_) {}

  [[nodiscard]] std::vector<double> start() const {
    std::vector<double> unknowns = network_.first_loads();
    for (const LinkModes& link : modes_) {
      unknowns.insert(unknowns.end(), network_.ports.per_link * link.knots(), 1);
    }
    return unknowns;
  }

  void operator()(std::span<const double> unknowns, std::span<double> image) {
    const Ports& ports = network_.ports;
    network_.offer(unknowns);
    std::size_t place = ports.flows();
    for (LinkId j = 0; j < ports.links; ++j) {
      for (int kind = 0; kind < ports.per_link; ++kind, place += modes_[j].knots()) {
        modes_[j].interpolate(unknowns.subspan(place, modes_[j].knots()),
                              network_.links[j].profile(kind));
      }
      network_.solve_link(j);
      modes_[j].find(network_.links[j], network_.refusals_of(j));
    }
    if (!std::exchange(has_traffic_, true)) network_.route(covariances_.correlations(), image);
    covariances_.improve(network_.traffic);
    network_.route(covariances_.correlations(), image);

    place = ports.flows();
    for (int port = 0; port < ports.size(); ++port) {
      const LinkId j = port / ports.per_link;
      covariances_.find_profile(port, network_.traffic, image.subspan(place, modes_[j].knots()));
      const double step = covariances_.safe_step(j);
      for (std::size_t k = 0; k < modes_[j].knots(); ++k, ++place) {
        image[place] = std::lerp(unknowns[place], image[place], step);
      }
    }
  }

 private:
  CorrelatedNetwork& network_;
  std::vector<LinkModes> modes_;
  Covariances covariances_;
  bool has_traffic_ = false;
};

}  // namespace
}  // namespace analytic

MethodRow pair_correlation_method() {
  return {.name = "pair-correlation",
          .summary = "with the correlation between every two links",
          .support = poisson_support({Feature::alternate_routing}),
          .solve =
              [](auto& scenario, auto& options, auto& control, Solution& solution) {
                analytic::CorrelatedNetwork network(scenario, analytic::Dependence::correlations,
                                                    options, control);
                analytic::PairMap map(network);
                network.search(std::ref(map), map.start(), solution);
              },
          .obstacle =
              [](const Scenario& scenario) {
                return analytic::correlated_obstacle(scenario, "pair-correlation",
                                                     analytic::kMaxPairedLinks);
              },
          .uses_link_model = false,
          .on_request = true};
}

}  // namespace lossnet
