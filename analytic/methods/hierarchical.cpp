// The method hierarchical (Liu and Baras, 2000), for networks whose nodes have groups. Under fixed
// routing it finds the reduced-load fixed point group by group. Under the hierarchical policy it is
// the dynamic model. Both solvers are in analytic/hierarchy.
#include <algorithm>

#include "analytic/hierarchy/dynamic_search.hpp"
#include "analytic/hierarchy/layered_solver.hpp"
#include "analytic/links/link_models.hpp"
#include "analytic/methods/methods.hpp"

namespace lossnet {

static std::optional<InputError> hierarchy_obstacle(const Scenario& scenario) {
  const auto grouped = [](const Node& node) { return !node.group.empty(); };
  if (std::any_of(scenario.nodes().begin(), scenario.nodes().end(), grouped)) return {};
  return InputError(
      "the method hierarchical needs groups, and no node has one; give the nodes a group, or use "
      "reduced-load",
      "network.nodes");
}

MethodRow hierarchical_method() {
  return {.name = "hierarchical",
          .summary = "group by group, for nodes with groups",
          .support = poisson_support({Feature::guarantees, Feature::hierarchical_routing}),
          .solve =
              [](auto& scenario, auto& options, auto& control, Solution& solution) {
                const analytic::Streams streams(scenario, options.link_model);
                analytic::Workers workers(control.threads);
                if (scenario.layered_routes() != nullptr) {
                  analytic::DynamicRoutes routes(scenario, streams, control.stop);
                  analytic::NetworkMap map(scenario, streams, options.link_model, routes, workers);
                  solve_dynamic_model(scenario, streams, routes, map, options, control, solution);
                } else {
                  solve_by_layers(scenario, streams, workers, options, control, solution);
                }
              },
          .obstacle = hierarchy_obstacle,
          .nested = true};
}

}  // namespace lossnet
