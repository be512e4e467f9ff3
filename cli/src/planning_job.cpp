#include "src/planning_job.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "lossnet/error.hpp"
#include "lossnet/names.hpp"
#include "src/computation.hpp"
#include "src/destination.hpp"

namespace lossnet::cli {
namespace {

// The simulator's options that bear on a verdict. All but --seed need --verify.
OptionGroup verification_group(PlanningJob& job) {
  OptionGroup group = job.simulation.length_group();
  group.title = "Verification";
  for (Option& option : job.simulation.group().options) {
    const std::string& name = option.name;
    if (name == "--engine" || name == "--estimator" || name == "--kernel") continue;
    group.options.push_back(std::move(option));
  }
  for (Option& option : group.options) {
    if (option.name == "--seed") continue;
    option.set = [&job, set = option.set](const std::string& text) {
      if (!job.verify) throw InputError("needs --verify");
      set(text);
    };
  }
  group.options.insert(group.options.begin(),
                       {"--verify", "", "Simulate the result, and say whether the intervals agree.",
                        [&job](const std::string&) { job.verify = true; }});
  return group;
}

}  // namespace

std::vector<OptionGroup> PlanningJob::groups(std::vector<OptionGroup> own,
                                             std::vector<std::string> listings) {
  for (const char* always : {"verification", "summary"}) {
    if (std::count(listings.begin(), listings.end(), always) == 0) listings.emplace_back(always);
  }
  OptionGroup& outputs = own.emplace_back(output.group());
  for (Option& option : outputs.options) {
    if (option.name == "--all") option.help = "List every row of the table.";
  }
  outputs.options.push_back(
      {"--rows", "WHAT", fmt::format("What CSV lists: {}.", fmt::join(listings, ", ")),
       [this, listings](const std::string& text) {
         if (output.options.format != Format::csv) throw InputError("needs --format csv");
         const std::vector<std::string_view> names(listings.begin(), listings.end());
         rows = names[find_name("listing", text, names)];
       }});
  own.push_back(verification_group(*this));
  own.push_back(threads_group(threads));
  return own;
}

std::optional<SimulationOptions> PlanningJob::verification() const {
  return verify ? std::optional(simulation.options) : std::nullopt;
}

Exit PlanningJob::run(const std::vector<std::filesystem::path>& inputs,
                      const std::function<planning::Findings(const Control&)>& compute) const {
  if (rows == "verification" && !verify) throw InputError("--rows verification needs --verify");
  const Destination destination(output.file);
  output.report.check({}, output.file);
  for (const std::filesystem::path& input : inputs) {
    const Destination trial(output.file, input);
    output.report.check(input, output.file);
  }
  const planning::Findings findings = compute(Computation(threads).control());
  print_warnings(findings.warnings);
  output.report.write([&](std::ostream& out) { write_findings(out, findings, {Format::json}); },
                      inputs.empty() ? "" : title_of(inputs[0]));
  destination.write(
      [&](std::ostream& out) { write_findings(out, findings, output.options, rows); });
  if (findings.status == planning::Status::interrupted) return Exit::interrupted;
  const bool imprecise = findings.imprecise && simulation.precision_asked;
  return findings.status == planning::Status::done && !imprecise ? Exit::done : Exit::unmet;
}

}  // namespace lossnet::cli
