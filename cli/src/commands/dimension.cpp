#include "lossnet/dimension.hpp"

#include <algorithm>
#include <memory>
#include <utility>

#include "lossnet/error.hpp"
#include "lossnet/export.hpp"
#include "planning/dimension_findings.hpp"
#include "src/class_values.hpp"
#include "src/commands/commands.hpp"
#include "src/destination.hpp"
#include "src/numbers.hpp"
#include "src/planning_job.hpp"

namespace lossnet::cli {
namespace {

std::map<ClassId, double> bounds_by_class(const ClassValues& values, const Scenario& scenario) {
  std::map<ClassId, double> bounds;
  ClassId s = 0;
  for (const std::optional<double>& value : values.by_class(scenario.classes())) {
    if (value) bounds[s] = *value;
    ++s;
  }
  return bounds;
}

// The notes on how the file was read, and the design's warnings: none about the old capacities.
std::vector<std::string> lasting_warnings(const Scenario& read, const Scenario& design) {
  std::vector<std::string> warnings = read.warnings();
  const Scenario without_notes = read.varied(read.spec());
  for (const std::string& warning : without_notes.warnings()) std::erase(warnings, warning);
  warnings.insert(warnings.end(), design.warnings().begin(), design.warnings().end());
  return warnings;
}

struct DimensionJob : PlanningJob {
  InputSettings input;
  SolverSettings solver;
  ClassValues targets;
  ClassValues protect;
  DimensionOptions settings;
  std::filesystem::path design_file;

  OptionGroup design_group() {
    using Word = const std::string&;
    return {"Design",
            {targets.option("--target", "[CLASS=]P",
                            "The most blocking for each demand, of the class or of all. Required.",
                            parse_fraction),
             protect.option("--protect", "CLASS=P",
                            "Guarantee the class enough to keep its blocking within P under any "
                            "overload of the others.",
                            parse_fraction),
             {"--cost", "NAME",
              "What a unit of capacity costs: hops (1 on every link) or length. Default: hops.",
              [this](Word text) { settings.cost = parse_metric(text); }},
             {"--exhaustive", "",
              "Try every smaller capacity of each link. Default: only where that is cheap.",
              [this](Word) { settings.exhaustive = true; }},
             {"--write", "FILE",
              "Write the designed scenario to FILE, with --scale and --policy applied.",
              [this](Word text) {
                if (text.empty() || text == "-") throw InputError("needs the name of a file");
                design_file = text;
              }}}};
  }

  OptionGroup solver_group() {
    OptionGroup group = solver.group();
    std::erase_if(group.options, [](const Option& option) { return option.name == "--trace"; });
    Option& method = group.options.front();
    method.value = "NAME";
    method.help = "As in solve, but only one.";
    return group;
  }

  [[nodiscard]] DimensionOptions options_for(const Scenario& scenario) const {
    DimensionOptions options = settings;
    options.targets = bounds_by_class(targets, scenario);
    options.protect = bounds_by_class(protect, scenario);
    options.solve = solver.options;
    if (scenario.policy() == Policy::hierarchical) options.solve.method = Method::hierarchical;
    if (!solver.methods.empty()) options.solve.method = solver.methods.front();
    return options;
  }

  [[nodiscard]] Exit execute() const {
    if (targets.empty()) throw InputError("dimension needs --target, such as --target 0.02");
    if (solver.methods.size() > 1) throw InputError("--method: dimension takes one method");
    const Destination destination(design_file, input.file);
    if (!design_file.empty()) {
      const auto place = [](const std::filesystem::path& path) {
        return std::filesystem::weakly_canonical(std::filesystem::absolute(path));
      };
      if (!output.file.empty() && place(output.file) == place(design_file)) {
        throw InputError("--write and --output name the same file");
      }
      output.report.check(input.file, output.file);
      try {
        output.report.check(input.file, design_file);
      } catch (const InputError&) {
        throw InputError("--write and --report name the same file");
      }
    }
    return run({input.file}, [&](const Control& control) {
      const Scenario scenario = load_scenario(input.file, input.overrides);
      const DimensionOptions options = options_for(scenario);
      const Dimensioning result = dimension(scenario, options, control);
      planning::Findings findings =
          planning::dimension_findings(result, options, verification(), control);
      const std::vector<std::string> own = lasting_warnings(scenario, result.design.scenario);
      findings.warnings.insert(findings.warnings.begin(), own.begin(), own.end());
      if (design_file.empty()) return findings;
      if (!result.design.met || result.interrupted) {
        findings.warnings.emplace_back("--write wrote nothing, since the design is not finished");
        return findings;
      }
      destination.write([&](std::ostream& out) {
        for (std::string& note : write_scenario(out, result.design.scenario.spec())) {
          findings.warnings.push_back(std::move(note));
        }
      });
      if (input.overrides.scale != 1) {
        findings.summary.emplace_back("The file written includes --scale; do not give it again.");
      }
      return findings;
    });
  }
};

}  // namespace

Command dimension_command() {
  const auto job = std::make_shared<DimensionJob>();
  return {.name = "dimension",
          .summary = "Find the capacities and guarantees that meet blocking targets.",
          .description =
              "Replaces the scenario's capacities. One link gets the least that meets the targets. "
              "A network gets capacities that meet every demand's target at a low cost, such that "
              "no one link can be smaller.",
          .examples = {"configs/multirate-link.toml --target 0.02 --protect wide=0.12",
                       "configs/nsfnet.toml --target 0.01 --write designed.toml"},
          .groups = job->groups({job->input.group(), job->design_group(), job->solver_group()},
                                {"links", "demands", "protection", "overload"}),
          .run = [job] { return job->execute(); }};
}

}  // namespace lossnet::cli
