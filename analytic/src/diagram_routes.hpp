#pragma once

#include <cstddef>
#include <cstdint>
#include <stop_token>
#include <vector>

#include "src/level_table.hpp"
#include "src/route_diagram.hpp"
#include "src/route_model.hpp"
#include "src/workers.hpp"

namespace lossnet::analytic {

/// The reduced-load model of sequential and max-residual routing. Given independent links, each
/// route's share of a demand is exact, overlap between the routes included.
class DiagramRoutes final : public RouteModel {
 public:
  /// Builds the diagrams, and throws InputError if they are too large. If `stop` cuts that short,
  /// the model must not be used.
  DiagramRoutes(const Scenario& scenario, const Streams& streams, Workers& workers,
                const std::stop_token& stop);

  void observe(const LinkLoad& /*load*/, LinkId link, const FreeCapacity& free) override {
    levels_.update(link, free);
  }
  void route(const RoutePass& pass) override;

 private:
  /// A pair with several routes.
  struct Choice {
    RouteList routes;
    std::vector<std::uint32_t> demands{};
    RouteDiagram diagram{};
    std::vector<double> shares{};  ///< For each demand and route, the chance of being carried.
  };
  struct Scratch {
    std::vector<const StateLanes*> links;
    std::vector<Lanes> flow;
    std::vector<Lanes> common;       ///< Each route's wins at levels that serve every class.
    std::vector<double> negligible;  ///< For each route, a share too small to matter.
  };
  /// Where the best route's residual lies, all but surely, as seen from a block of levels.
  enum class Residual { lower, maybe_here, higher };

  void build_diagrams(const std::stop_token& stop);
  void share_out(Choice& choice, const RoutePass& pass, Scratch& scratch) const;
  void find_negligible(const Choice& choice, const RoutePass& pass, Scratch& scratch) const;
  [[nodiscard]] Residual locate(RouteList routes, std::size_t block, const Scratch& scratch) const;
  void collect_by_class(Choice& choice, std::size_t block, const RoutePass& pass,
                        const Scratch& scratch) const;
  void offer_shares(const Choice& choice, const RoutePass& pass) const;

  const Scenario& scenario_;
  const Streams& streams_;
  Workers& workers_;
  LevelTable levels_;
  Thinning thinning_;
  std::vector<std::uint32_t> without_choice_;  ///< The demands with one route or none.
  std::vector<Choice> choices_;
  std::size_t edges_ = 0;
  std::vector<Scratch> scratch_;
};

}  // namespace lossnet::analytic
