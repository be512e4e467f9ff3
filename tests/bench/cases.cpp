#include "cases.hpp"

#include "support/networks.hpp"
#include "support/reference.hpp"

namespace lossnet::bench {
namespace {

ScenarioSpec with_three_classes(ScenarioSpec spec) {
  spec.classes = {{.name = "voice", .bandwidth = 1, .holding = 1, .share = 0.6},
                  {.name = "data", .bandwidth = 2, .holding = 0.4, .share = 0.25},
                  {.name = "video", .bandwidth = 4, .holding = 3, .share = 0.15}};
  spec.scale /= 1.7;  // the mean bandwidth
  return spec;
}

ScenarioSpec with_reservation(ScenarioSpec spec) {
  spec.classes = {{.reserve_alternate = 4}};
  return spec;
}

ScenarioSpec loaded(ScenarioSpec spec, double scale) {
  spec.scale *= scale;
  return spec;
}

}  // namespace

ScenarioSpec thinned(ScenarioSpec spec, std::size_t demands) {
  const std::size_t all = spec.demands.size();
  for (std::size_t d = 0; d < demands; ++d) spec.demands[d] = spec.demands[d * all / demands];
  spec.demands.resize(demands);
  spec.demands.shrink_to_fit();
  spec.scale *= static_cast<double>(all) / static_cast<double>(demands);
  return spec;
}

std::vector<Case> standard_cases() {
  using testing::planned_mesh;
  constexpr Policy kAdaptive = Policy::max_residual;
  return {
      {"nsfnet", testing::reference_scenario("nsfnet.toml")},
      {"mesh16", testing::reference_scenario("mesh16.toml")},
      {"mesh16-at-1.2", testing::reference_scenario("mesh16.toml", 1.2)},
      {"mesh20-4-routes", Scenario(planned_mesh(20, 4, kAdaptive, 60))},
      {"mesh24-8-routes-3-holdings",
       Scenario(with_three_classes(planned_mesh(24, 8, kAdaptive, 80)))},
      {"mesh30-6-routes-large-links", Scenario(loaded(planned_mesh(30, 6, kAdaptive, 400), 1.1))},
      {"mesh30-6-routes-sequential",
       Scenario(loaded(with_reservation(planned_mesh(30, 6, Policy::sequential)), 1.15))},
      {"mesh50-8-routes", Scenario(planned_mesh(50, 8, kAdaptive, 50))},
      {"mesh50-8-routes-large-links", Scenario(planned_mesh(50, 8, kAdaptive, 150))},
      {"mesh52-1000-fixed-routes", Scenario(thinned(planned_mesh(52, 1, Policy::fixed), 1000))},
      {"mesh1000-fixed-routes", Scenario(thinned(planned_mesh(1000, 1, Policy::fixed), 49'950))},
  };
}

}  // namespace lossnet::bench
