// The method state-dependent. Links are independent, and each is a birth-death process whose
// arrival rates depend on its own free capacity (Kelly, 1991; Chung, Kashper and Ross, 1993).
#include "analytic/steering/state_dependent.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "analytic/fixed_point/network_map.hpp"
#include "analytic/methods/methods.hpp"
#include "analytic/methods/solve_steps.hpp"

namespace lossnet {
namespace analytic {
namespace {

void normalise_busy(std::vector<double>& busy) {
  const double total = std::accumulate(busy.begin(), busy.end(), 0.0);
  for (double& weight : busy) weight = total > 0 ? weight / total : 1.0 / std::size(busy);
}

}  // namespace

std::optional<InputError> level_loads_obstacle(const Scenario& scenario, std::string_view method) {
  const PolicyRow& policy = policy_row(scenario);
  if (policy.selection != Selection::first_admissible &&
      policy.selection != Selection::max_residual) {
    return InputError(fmt::format("the method {} does not handle the policy {}; use the method "
                                  "reduced-load, or simulate",
                                  method, policy.name),
                      "routing.policy");
  }
  std::size_t levels = 0;
  for (const Link& link : scenario.links()) levels += static_cast<std::size_t>(link.capacity) + 1;
  return too_many_levels(levels * scenario.classes().size());
}

Occupancies poisson_occupancies(const Scenario& scenario, Workers& workers,
                                const std::stop_token& stop) {
  const Streams streams(scenario);
  const auto routes = reduced_load_routes(scenario, streams, workers, stop);
  NetworkMap map(scenario, streams, LinkModel::roberts, *routes, workers);
  FixedPoint point{.loads = std::vector<double>(streams.size())};
  std::vector<std::string> warnings;
  if (!stop.stop_requested()) {
    Control quiet;
    quiet.stop = stop;
    routes->solve(std::ref(map), {.tolerance = 1e-2, .max_iterations = 100}, quiet, point,
                  warnings);
  }
  Occupancies links(scenario.links().size());
  for (LinkId link = 0; link < std::ssize(links); ++link) {
    roberts({scenario.links()[link].capacity, streams.on(link),
             streams.part(link, std::span<const double>(point.loads))},
            links[link]);
    normalise_busy(links[link]);
  }
  return links;
}

// The unknowns are the probabilities and not the loads, because a mixture of two distributions is
// one again, while a load that a step cuts to 0 empties every level under it. They are multiplied
// by √(1 + C), about the width of a distribution, so that the residual means the same at any size.
FixedPoint settle_links(LevelLoads& loads, const LinkStep& step, double rare,
                        const SolveOptions& options, const Control& control, Occupancies& links) {
  const double offset = rare > 0 ? options.tolerance : 0;  // hides the tails from the driver
  const auto pack = [&](std::span<double> values) {
    auto value = values.begin();
    for (const std::vector<double>& busy : links) {
      const double width = std::sqrt(std::size(busy));
      for (const double p : busy) *value++ = offset + width * p;
    }
  };
  std::vector<double> offered(loads.size());
  const LoadMap map = [&](std::span<const double> values, std::span<double> image) {
    auto value = values.begin();
    for (std::vector<double>& busy : links) {
      for (double& p : busy) p = std::max(*value++ - offset, 0.0);
      normalise_busy(busy);
    }
    loads.observe(links);
    loads.offer(offered, rare);
    step(offered, links);
    pack(image);
  };
  FixedPoint point;
  std::size_t levels = 0;
  for (const std::vector<double>& busy : links) {
    point.loads.resize(point.loads.size() + busy.size());
    levels = std::max(levels, busy.size());
  }
  pack(point.loads);
  find_fixed_point(map, options, control, point);
  // A probability in the tail depends on those at the levels before it, so substitution settles at
  // least one level in each pass. That may be more passes than one search gives to small values.
  const int last = point.iterations + static_cast<int>(levels);
  for (int before = 0; rare == 0 && point.end == SolveEnd::converged &&
                       point.iterations > before + 1 &&
                       point.iterations < std::min(last, options.max_iterations);) {
    before = point.iterations;
    find_fixed_point(map, options, control, point);
  }
  loads.observe(links);
  return point;
}

void solve_state_dependent(const Scenario& scenario, LevelLoads& loads, Occupancies links,
                           const SolveOptions& options, const Control& control,
                           Solution& solution) {
  const auto step = [&](std::span<const double> offered, Occupancies& next) {
    loads.occupy(offered, next);
  };
  const FixedPoint point = settle_links(loads, step, 0, options, control, links);
  solution.end = point.end;
  solution.iterations = point.iterations;
  solution.residual = point.residual;
  solution.blocking = loads.blocking();
  derive_totals(scenario, solution.blocking);
}

void interrupt_early(const Scenario& scenario, Solution& solution) {
  const double nan = std::nan("");
  solution.end = SolveEnd::interrupted;
  solution.residual = nan;
  solution.blocking.demands.assign(scenario.demands().size(), nan);
  solution.blocking.links.assign(scenario.links().size(),
                                 {nan, std::vector(scenario.classes().size(), nan)});
  derive_totals(scenario, solution.blocking);
}

}  // namespace analytic

MethodRow state_dependent_method() {
  return {.name = "state-dependent",
          .summary = "independent links whose loads depend on their free capacity",
          .support = poisson_support({Feature::alternate_routing}),
          .solve =
              [](auto& scenario, auto& options, auto& control, Solution& solution) {
                analytic::Workers workers(control.threads);
                analytic::LevelLoads loads(scenario, workers, control.stop);
                auto links = poisson_occupancies(scenario, workers, control.stop);
                if (control.stop.stop_requested()) {
                  analytic::interrupt_early(scenario, solution);
                  return;
                }
                solve_state_dependent(scenario, loads, std::move(links), options, control,
                                      solution);
              },
          .obstacle =
              [](const Scenario& scenario) {
                return analytic::level_loads_obstacle(scenario, "state-dependent");
              },
          .uses_link_model = false,
          .on_request = true};
}

}  // namespace lossnet
