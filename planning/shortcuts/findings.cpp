#include "planning/shortcuts/findings.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <map>

#include "analytic/methods/warnings.hpp"
#include "compare/comparison/undefined.hpp"
#include "compare/output/writers/text_table.hpp"
#include "lossnet/error.hpp"
#include "planning/common/common.hpp"
#include "planning/ratio/findings.hpp"
#include "planning/ratio/load_ratio_steps.hpp"
#include "planning/shortcuts/search.hpp"

namespace lossnet::planning {
namespace {

// An interrupted enumeration is no sample: its mean would lean to the first nodes.
bool has_mean(const AdditionSearch& search) {
  return search.sampled || static_cast<double>(search.tried) == search.ways;
}

std::vector<Cell> addition_row(const AdditionSearch& search) {
  const auto if_tried = [&](double value) { return search.tried > 0 ? value : kUndefined; };
  const double half_width = search.half_width.value_or(kUndefined);
  std::vector<Cell> row{search.links,
                        search.ways,
                        search.tried,
                        search.sampled,
                        if_tried(search.best.gain),
                        has_mean(search) ? if_tried(search.mean) : kUndefined,
                        search.mean - half_width,
                        search.mean + half_width,
                        if_tried(search.worst.gain),
                        search.harmful};
  constexpr double kExactCount = 1e15;
  if (search.ways < kExactCount) row[1] = static_cast<std::int64_t>(search.ways);
  return row;
}

// Lists the links of a way, and gives them in words.
std::string list_way(Listing& listing, const char* which, const Addition& way,
                     const Scenario& overlay, int capacity) {
  const Scenario network = with_links(overlay, way, capacity);
  std::vector<std::string> names;
  names.reserve(way.links.size());
  for (const auto& [from, to] : way.links) {
    const std::string& a = network.nodes()[from].name;
    const std::string& b = network.nodes()[to].name;
    listing.rows.push_back({std::string(which), a, b, std::ssize(way.links), way.gain});
    names.push_back(fmt::format("{} {} {}", a, overlay.spec().directed ? "->" : "-", b));
  }
  return fmt::format("{:.4g} ({})", way.gain, fmt::join(names, ", "));
}

void draw_additions(Findings& findings, const std::vector<AdditionSearch>& searches) {
  Figure gains{.name = "gains",
               .title = "Gain against the number of new links",
               .caption = "A gain is the factor by which the traffic could grow.",
               .x = {"New links", Scale::whole},
               .y = {"Gain"},
               .curves = {{"best"}, {"mean"}, {"worst"}},
               .level = 1,
               .level_label = "no gain"};
  if (std::ranges::any_of(searches, &AdditionSearch::sampled)) {
    gains.caption +=
        " Where the ways were sampled, the mean has its 95 % interval, and the best and the worst "
        "are only those seen.";
  }
  Figure spread{
      .name = "spread",
      .title = "The spread of gains",
      .caption = "The share of the ways tried that gain at least so much, in steps of 2 %.",
      .x = {"Gain"},
      .y = {"Share of ways with at least that gain", Scale::linear, 1}};
  Listing counts{"spread", "The ways by gain, in steps of 2 %.", columns_of("links gain ways"), 0};
  for (const AdditionSearch& search : searches) {
    if (search.tried == 0) continue;
    const double x = search.links;
    gains.curves[0].marks.push_back({x, search.best.gain});
    Mark mean{x, search.mean};
    if (const auto h = search.half_width) mean.interval = {mean.y, mean.y - *h, mean.y + *h};
    if (has_mean(search)) gains.curves[1].marks.push_back(mean);
    gains.curves[2].marks.push_back({x, search.worst.gain});
    Curve curve{show_count(search.links, "link")};
    std::int64_t left = search.tried;
    for (const auto& [gain, ways] : search.spread) {
      curve.marks.push_back({gain, static_cast<double>(left) / static_cast<double>(search.tried)});
      counts.rows.push_back({search.links, gain, ways});
      left -= ways;
    }
    spread.curves.push_back(std::move(curve));
  }
  findings.listings.push_back(std::move(counts));
  if (spread.curves.empty()) return;
  findings.figures.push_back(std::move(gains));
  findings.figures.push_back(std::move(spread));
}

// The sentences, listings and figures on the ways to add links.
void describe_additions(Findings& findings, const Scenario& overlay, const Shortcuts& result,
                        std::uint64_t seed) {
  const bool sampled = std::ranges::any_of(result.searches, &AdditionSearch::sampled);
  Listing table{"additions", fmt::format("Gains from new links of capacity {}.", result.capacity),
                columns_of("links ways tried sampled best mean mean_low mean_high worst harmful")};
  table.show_only_if(sampled, "mean_low");
  table.show_only_if(sampled, "mean_high");
  Listing links{"new_links", "The links of the best and the worst ways.",
                columns_of("way from to links gain"), 0};

  for (const AdditionSearch& search : result.searches) {
    table.rows.push_back(addition_row(search));

    const std::string count = show_count(search.links, "link");
    if (search.ways == 0) say(findings, "There is no way to add {}.", count);
    if (search.tried == 0) continue;
    const std::string best = list_way(links, "best", search.best, overlay, result.capacity);
    const std::string worst = list_way(links, "worst", search.worst, overlay, result.capacity);
    const char* seen = search.sampled || !has_mean(search) ? " seen" : "";
    say(findings, "With {0} more, the best{1} gains {2} and the worst{1} {3}.", count, seen, best,
        worst);
    if (!search.sampled) continue;
    say(findings,
        "That is from a uniform sample of {} of the {:.15g} ways (seed {}), so better and worse "
        "ways may exist. {}",
        search.tried, search.ways, seed,
        search.half_width ? "The mean has a 95 % interval."
                          : "All gained the same, so the mean has no interval.");
  }
  if (result.best && result.best->gain <= 1) {
    say(findings, "No way that was tried lowers the load of the bottleneck.");
  }
  if (sampled) findings.fields.push_back({"sample_seed", std::to_string(seed)});
  findings.listings.push_back(std::move(table));
  findings.listings.push_back(std::move(links));
  draw_additions(findings, result.searches);
}

struct RatedNetwork {
  std::string name;
  Rerouting network;
  LoadCurve curve{};
};

// Finds the load at which the network has the blocking, and lets the status tell if there is none.
void find_load(RatedNetwork& rated, const LoadRatioOptions& ratio, const Control& control,
               Findings& findings) {
  try {
    rated.curve = load_curve(rated.network.scenario, ratio, control);
  } catch (const InputError& error) {
    // The gains need no solver, so they stand.
    rated.curve.levels = {{ratio.blocking.at(0), LoadEnd::unreachable}};
    rated.curve.warnings = {fmt::format("no load ratio: {}", error.what())};
  }
  const LoadEnd end = rated.curve.levels.at(0).end;
  if (end == LoadEnd::interrupted) findings.status = Status::interrupted;
  if (findings.status != Status::done) return;
  if (end == LoadEnd::not_converged) findings.status = Status::not_converged;
  if (end == LoadEnd::unreachable) findings.status = Status::unmet;
}

// Each warning once, after the names of the networks that it is about.
void pass_on_curve_warnings(Findings& findings, const std::vector<RatedNetwork>& networks) {
  std::map<std::string, std::vector<std::string>> about;
  for (const RatedNetwork& rated : networks) {
    for (const std::string& warning : rated.curve.warnings) about[warning].push_back(rated.name);
    for (const LoadLevel& level : rated.curve.levels) {
      if (level.load) findings.rests_on(level.load->trust);
    }
  }
  for (const auto& [warning, names] : about) {
    warn(findings, "{}: {}", fmt::join(names, ", "), warning);
  }
  restate_caution(findings.warnings, Remedy::verify);
}

void list_networks(Findings& findings, const std::vector<RatedNetwork>& networks) {
  const LoadLevel& base = networks[0].curve.levels[0];
  Listing listing{
      "networks",
      fmt::format("Each network's gain, and its load ratio at blocking {}.", base.target),
      columns_of("network gain load_ratio erlangs")};
  Curve gains{"gain"};
  Curve ratios{fmt::format("load ratio at blocking {}", base.target)};
  for (const RatedNetwork& rated : networks) {
    const LoadLevel& level = rated.curve.levels[0];
    const std::optional<double> ratio = network_load_ratio(level, base);
    listing.rows.push_back({rated.name, rated.network.gain, ratio.value_or(kUndefined),
                            level.load ? level.load->erlangs : kUndefined});
    gains.marks.push_back({0, rated.network.gain, rated.name});
    if (ratio) ratios.marks.push_back({0, *ratio, rated.name});
    if (&rated == networks.data()) continue;
    findings.fields.push_back({rated.name + "_gain", rated.network.gain});
    findings.fields.push_back({rated.name + "_load_ratio", ratio.value_or(kUndefined)});
  }
  findings.listings.push_back(std::move(listing));
  findings.figures.push_back(
      {.name = "networks",
       .title = "Each network against the overlay",
       .caption = "The gain is the load ratio's form for large capacities and fixed routes.",
       .x = {"Network", Scale::category},
       .y = {"Times the overlay's load", Scale::log},
       .curves = {gains, ratios},
       .lines = false});
}

// The verdict is on the best new links, else on the underlay, else on the complete graph. It gives
// the load ratio, which follows the routing policy, and the gain only if there is no such ratio.
std::string shortcuts_verdict(const std::vector<RatedNetwork>& networks, const Shortcuts& result) {
  const RatedNetwork& rated = networks[std::max<std::size_t>(1, networks.size() - 2)];
  std::string change = "With a direct link between every two nodes";
  if (result.best) {
    const auto best = std::ranges::find_if(result.searches, [&](const AdditionSearch& search) {
      return search.tried > 0 && search.best.gain == result.best->gain;
    });
    change = fmt::format("With the best {} found", best == result.searches.end()
                                                       ? "new links"
                                                       : show_count(best->links, "new link"));
  } else if (result.underlay) {
    change = "Routed in the underlying network";
  }
  const LoadLevel& base = networks[0].curve.levels[0];
  const std::optional<double> ratio = network_load_ratio(rated.curve.levels[0], base);
  if (!ratio) {
    return fmt::format(
        "{}, the traffic could be {:.3g} times as large before the busiest link is as full as now.",
        change, rated.network.gain);
  }
  return fmt::format(
      "{}, the traffic could be an estimated {:.3g} times as large, with {:.6g}% of calls lost "
      "either way.",
      change, *ratio, 100 * base.target);
}

}  // namespace

Findings shortcuts_findings(const Scenario& overlay, const Shortcuts& result,
                            const ShortcutOptions& options, const LoadRatioOptions& ratio,
                            const std::optional<Verification>& verification,
                            const Control& control) {
  Findings findings{.command = "shortcuts",
                    .title = "Shortcuts",
                    .status = result.interrupted ? Status::interrupted : Status::done,
                    .fields = {{"blocking", ratio.blocking.at(0)},
                               {"capacity", result.capacity},
                               {"complete_is_bound", result.no_bound.empty()}},
                    .warnings = overlay.warnings()};
  add_warnings(findings.warnings, result.warnings);

  std::vector<RatedNetwork> networks{{"overlay", {overlay, 1}}};
  if (result.underlay) {
    networks.push_back({"underlay", *result.underlay});
    say(findings, "Routed in the underlay, the overlay's demands gain {:.4g}.",
        result.underlay->gain);
  }
  if (result.best) networks.push_back({"best", *result.best});
  networks.push_back({"complete", result.complete});
  say(findings, "A complete graph with links of capacity {} gains {:.4g}. {}", result.capacity,
      result.complete.gain,
      result.no_bound.empty() ? "No network of such links gains more with fixed routes."
                              : fmt::format("Another network may gain more: {}.", result.no_bound));
  if (!result.searches.empty()) describe_additions(findings, overlay, result, options.seed);

  for (RatedNetwork& rated : networks) find_load(rated, ratio, control, findings);
  pass_on_curve_warnings(findings, networks);
  list_networks(findings, networks);
  findings.summary.insert(findings.summary.begin(), shortcuts_verdict(networks, result));
  if (!verification || findings.status == Status::interrupted) return findings;

  if (networks.size() > 2) networks.pop_back();
  LoadChecks loads;
  for (const RatedNetwork& rated : networks) {
    loads.add(rated.name, rated.network.scenario, rated.curve, *verification, control);
  }
  if (!loads.checks.empty()) add_verification(findings, loads.checks, loads.runs);
  return findings;
}

}  // namespace lossnet::planning
