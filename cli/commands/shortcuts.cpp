#include <memory>

#include "cli/commands/commands.hpp"
#include "cli/jobs/planning_job.hpp"
#include "cli/options/values.hpp"
#include "lossnet/error.hpp"
#include "planning/shortcuts/findings.hpp"

namespace lossnet::cli {
namespace {

struct ShortcutsJob : PlanningJob {
  ShortcutOptions options;
  LoadRatioOptions ratio;

  void add_counts(const std::string& text) {
    for (Word item : split_list(text)) {
      const std::size_t dots = item.find("..");
      const int first = parse_int(item.substr(0, dots), 1, 4);
      const int last =
          dots == std::string::npos ? first : parse_int(item.substr(dots + 2), first, 4);
      for (int links = first; links <= last; ++links) options.add.push_back(links);
    }
  }

  OptionGroup links_group() {
    const auto whole = [this](Word text, int least, std::uint64_t most) {
      if (options.add.empty()) throw InputError("needs --add");
      return static_cast<std::int64_t>(parse_whole(text, least, most));
    };
    constexpr std::uint64_t kMostWays = 1'000'000'000'000;
    return {
        "New links",
        {repeatable({"--add", "N[,N]",
                     "Try the ways to add N links to OVERLAY: 1 to 4, or a range such as 1..3.",
                     [this](Word text) { add_counts(text); }}),
         {"--transit", "N", "Let them pass through up to N new nodes, at most 3. Default: 0.",
          [=, this](Word text) { options.transit = static_cast<int>(whole(text, 0, 3)); }},
         {"--capacity", "N", "Of new links and the complete graph's. Default: OVERLAY's mean.",
          [this](Word text) { options.capacity = parse_int(text, 1); }},
         {"--max-ways", "N", "With more ways than this, try a sample. Default: 1e7.",
          [=, this](Word text) { options.max_ways = whole(text, 2, kMostWays); }},
         {"--samples", "N", "The size of a sample, but at most --max-ways. Default: 1e5.",
          [=, this](Word text) { options.samples = whole(text, 2, kMostWays); }},
         write_option(
             "Write the best way as a scenario; without --add, UNDERLAY with OVERLAY's traffic.")}};
  }

  std::vector<OptionGroup> own_groups() {
    OptionGroup loads = solver_group({"--tolerance", "--max-iterations", "--trace"});
    loads.title = "Load ratio";
    loads.options.insert(
        loads.options.begin(),
        {"--blocking", "P", "The network blocking at which loads are compared. Default: 0.01.",
         [this](Word text) { ratio.blocking = {parse_fraction(text)}; }});
    return {networks_group("OVERLAY, then optionally UNDERLAY, whose nodes are matched by name.")
                .without({"--down", "--keep-routes"}),
            links_group(), loads};
  }

  void check_request() const {
    if (files.size() > 2) throw InputError("shortcuts takes an overlay and at most one underlay");
    if (options.add.empty() && (rows == "additions" || rows == "new_links" || rows == "spread")) {
      throw InputError("--rows " + rows + " needs --add");
    }
    if (!design_file.empty() && options.add.empty() && files.size() == 1) {
      throw InputError("--write needs --add or an underlay");
    }
  }

  [[nodiscard]] Exit execute() {
    check_request();
    ratio.method = method;
    ratio.link_model = solver.options.link_model;
    options.seed = simulation.options.seed;
    const Scenario overlay = read_scenario(files[0], input.overrides);
    std::optional<Scenario> underlay;
    if (files.size() == 2) underlay = read_scenario(files[1], input.overrides);
    return run(files, [&](const Control& control) {
      const Shortcuts result =
          shortcuts(overlay, underlay ? &*underlay : nullptr, options, control);
      const std::optional<Rerouting>& network = options.add.empty() ? result.underlay : result.best;
      if (network && !result.interrupted) design = network->scenario;
      return planning::shortcuts_findings(overlay, result, options, ratio, verification(), control);
    });
  }
};

}  // namespace

Command shortcuts_command() {
  const auto job = std::make_shared<ShortcutsJob>();
  return {
      .name = "shortcuts",
      .summary = "Find what an underlying network, or a few more links, would gain.",
      .description =
          "Gives the factor by which an overlay's traffic could grow if it were routed in the "
          "network underneath, in a complete graph, or over the best, mean and worst choice "
          "of new links. This gain is the limit of the load ratio for large capacities under fixed "
          "routing; the load ratio at --blocking is given beside it.",
      .examples = {"tandem17 star17", "backbone17 --add 1..3 --write best.toml",
                   "backbone17 --add 2 --transit 1 --verify"},
      .groups = job->groups(job->own_groups(), {"additions", "networks", "new_links", "spread"}),
      .run = [job] { return job->execute(); }};
}

}  // namespace lossnet::cli
