#include <algorithm>
#include <array>
#include <memory>

#include "cli/commands/commands.hpp"
#include "cli/jobs/planning_job.hpp"
#include "cli/options/values.hpp"
#include "lossnet/names.hpp"
#include "planning/failures/findings.hpp"

namespace lossnet::cli {
namespace {

struct FailuresJob : PlanningJob {
  ClassValues targets;
  bool nodes = false;
  bool floor_named = false;
  bool subjects_named = false;

  // There is a simulation for each failure, so each is shorter than that of `simulate`.
  FailuresJob() {
    simulation.options.precision = 0.05;
    simulation.options.max_calls = 20'000'000;
    simulation.options.splitting_floor = simulation.options.floor;
  }

  OptionGroup failures_group() {
    const auto set_by = [this](Word text) {
      constexpr std::array<std::string_view, 2> kNames{"approximation", "simulation"};
      verify = find_name("choice", text, kNames) == 1;
    };
    return {"Failures",
            {{"--nodes", "", "Fail each node with all its links, instead of each link.",
              [this](Word) { nodes = true; }},
             {"--keep-routes", "",
              "Drop the routes that a failure or --down breaks, and generate no new ones.",
              [this](Word) { input.overrides.keep_routes = true; }},
             targets.option("--target", "[CLASS=]P",
                            "The most blocking that a demand may have. The exit status is 3 if it "
                            "is missed under some failure.",
                            parse_fraction),
             {.name = "--by",
              .value = "NAME",
              .help = "How each network is evaluated. Default: approximation.",
              .set = set_by,
              .choices = {{"approximation"}, {"simulation"}}}}};
  }

  std::vector<OptionGroup> own_groups() {
    OptionGroup solving = solver_group({"--trace"});
    for (Option& option : solving.options) {
      option.set = [this, set = option.set](Word text) {
        if (verify) throw InputError("cannot be given with --by simulation");
        set(text);
      };
    }
    OptionGroup simulating = simulation_group("--by simulation").without({"--simultaneous"});
    simulating.title = "Simulation of each network";
    for (Option& option : simulating.options) {
      option.set = [this, set = option.set, name = option.name](Word text) {
        floor_named |= name == "--floor";
        subjects_named |= name == "--precision-on";
        set(text);
      };
    }
    return {input.group().without({"--keep-routes"}), failures_group(), solving,
            output_group({"failures", "summary"}),    simulating,       resources.group()};
  }

  [[nodiscard]] FailureOptions options_for(const Scenario& scenario) const {
    FailureOptions options{.nodes = nodes,
                           .keep_routes = input.overrides.keep_routes,
                           .method = method,
                           .solve = solver.options};
    const std::vector<std::optional<double>> by_class = targets.by_class(scenario.classes());
    planning::CheckAim aim;
    for (ClassId s = 0; s < std::ssize(by_class); ++s) {
      if (!by_class[s]) continue;
      options.targets[s] = *by_class[s];
      aim.least = std::min(aim.least, *by_class[s]);
    }
    if (!verify) return options;
    SimulationOptions& chosen = options.simulation.emplace(simulation.options);
    if (targets.empty()) return options;
    if (!subjects_named) chosen.precision_on = PrecisionOn::demands;
    if (!floor_named) chosen.floor = chosen.splitting_floor = aim.floor();
    return options;
  }

  [[nodiscard]] Exit execute() const {
    return run({input.file}, [&](const Control& control) {
      const Scenario scenario = read_scenario(input.file, input.overrides);
      return planning::failures_findings(scenario, options_for(scenario), control);
    });
  }
};

}  // namespace

Command failures_command() {
  const auto job = std::make_shared<FailuresJob>();
  return {.name = "failures",
          .summary = "Find the blocking under each single link or node failure.",
          .description =
              "Takes each link out of service in turn, routes the traffic around it, and lists the "
              "blocking of the damaged networks, the worst first. With --by simulation and "
              "--target, the precision applies by default to every demand, and the floor is half "
              "the least target.",
          .examples = {"nsfnet", "nsfnet --nodes --keep-routes",
                       "complete5 --by simulation --target 5%"},
          .groups = job->own_groups(),
          .run = [job] { return job->execute(); }};
}

}  // namespace lossnet::cli
