#include "planning/ratio/findings.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "analytic/methods/warnings.hpp"
#include "planning/common/common.hpp"
#include "planning/common/scaling.hpp"

namespace lossnet::planning {
namespace {

// Both are in the order of LoadEnd.
constexpr std::array<const char*, 5> kLoadEndNames{"found", "jumps", "unreachable", "not_converged",
                                                   "interrupted"};
constexpr std::array<Status, 5> kLoadEndStatus{Status::done, Status::unmet, Status::unmet,
                                               Status::not_converged, Status::interrupted};

void add_load_cells(std::vector<Cell>& row, const LoadLevel& level) {
  const LoadPoint load = level.load.value_or(LoadPoint{});
  for (const Cell& cell :
       {Cell(load.erlangs), Cell(load.scale), Cell(load.blocking), Cell(load.bistable)}) {
    row.push_back(level.load ? cell : Cell());
  }
  row.emplace_back(std::string(kLoadEndNames.at(static_cast<std::size_t>(level.end))));
}

Listing ratio_levels(const LoadRatio& result) {
  Listing listing{
      .name = "levels",
      .title = "By level of blocking, with each closed form's difference from the ratio.",
      .columns = {{"blocking"},
                  {"network_load_ratio"},
                  {.name = "asymptotic_error", .percent = "asymptotic_difference"},
                  {.name = "large_capacity_error", .percent = "large_capacity_difference"}},
      .shown = result.ratios.size()};
  for (const char* network : {"first", "second"}) {
    listing.columns.push_back({network, "erlangs"});
    for (const char* member : {"scale", "blocking", "bistable", "end"}) {
      listing.columns.push_back({network, member, false});
    }
  }
  for (std::size_t k = 0; k < result.ratios.size(); ++k) {
    const std::optional<double> ratio = result.ratios[k];
    std::vector<Cell> row{
        result.first.levels[k].target, cell_or_none(ratio),
        cell_or_none(relative_difference(result.asymptotic.limit, ratio)),
        cell_or_none(relative_difference(result.asymptotic.large_capacity, ratio))};
    add_load_cells(row, result.first.levels[k]);
    add_load_cells(row, result.second.levels[k]);
    listing.rows.push_back(std::move(row));
  }
  return listing;
}

std::string ratio_sentence(const LoadRatio& result) {
  const LoadLevel& first = result.first.levels.front();
  const LoadLevel& second = result.second.levels.front();
  const std::optional<double> ratio = result.ratios.front();
  if (!ratio) {
    return fmt::format(
        "At a blocking of {:.6g}% there is no ratio: no load was found for {} network.",
        100 * first.target, first.load ? "the second" : (second.load ? "the first" : "either"));
  }
  const bool jumps = first.end == LoadEnd::jumps || second.end == LoadEnd::jumps;
  return fmt::format(
      "With {}{:.6g}% of calls lost, the first network takes {:.6g} times the traffic of the "
      "second.",
      jumps ? "at most " : "", 100 * first.target, *ratio);
}

void add_closed_form(Findings& findings, const std::string& field, const std::string& prefix,
                     std::string_view title, const ClosedForm& form, std::optional<double> ratio) {
  findings.fields.push_back({field, cell_or_none(form.value)});
  findings.fields.push_back({prefix + "_error", cell_or_none(relative_difference(form, ratio))});
  findings.fields.push_back({prefix + "_reason", form.value ? Cell() : Cell(form.reason)});
  findings.summary.push_back(form.value
                                 ? fmt::format("{} is {:.6g}.", title, *form.value)
                                 : fmt::format("{} does not apply: {}.", title, form.reason));
}

Curve blocking_by_load(std::string label, const LoadCurve& curve) {
  const double lowest = std::ranges::min(curve.levels, {}, &LoadLevel::target).target;
  Curve drawn{std::move(label)};
  for (const LoadPoint& point : curve.points) {
    // A search ends in loads too close together to tell apart.
    const bool repeats = !drawn.marks.empty() && point.erlangs < 1.002 * drawn.marks.back().x &&
                         point.blocking < 1.2 * drawn.marks.back().y;
    if (point.blocking < lowest / 100 || repeats) continue;
    drawn.marks.push_back({point.erlangs, point.blocking});
  }
  return drawn;
}

std::vector<Figure> ratio_figures(const LoadRatio& result) {
  Curve ratios{"Network load ratio"};
  for (std::size_t k = 0; k < result.ratios.size(); ++k) {
    if (const auto ratio = result.ratios[k]) {
      ratios.marks.push_back({result.first.levels[k].target, *ratio});
    }
  }
  if (ratios.marks.empty()) return {};
  std::ranges::sort(ratios.marks, {}, &Mark::x);
  std::vector<Curve> curves{ratios};
  const auto add_asymptote = [&](const char* label, const ClosedForm& form) {
    if (!form.value) return;
    curves.push_back(
        {label, {{ratios.marks.front().x, *form.value}, {ratios.marks.back().x, *form.value}}});
  };
  add_asymptote("Asymptotic load ratio", result.asymptotic.limit);
  add_asymptote("Large-capacity form", result.asymptotic.large_capacity);
  return {{.name = "blocking-by-load",
           .title = "Blocking against load",
           .caption = "The load ratio is the horizontal distance between the curves.",
           .x = {"Offered Erlangs", Scale::log},
           .y = {"Network blocking", Scale::log},
           .curves = {blocking_by_load("First", result.first),
                      blocking_by_load("Second", result.second)},
           .level = result.first.levels.front().target,
           .level_label = "Level asked for"},
          {.name = "ratio-by-blocking",
           .title = "Load ratio against blocking",
           .caption = "Above 1 the first network takes more. The closed forms are horizontal.",
           .x = {"Network blocking", Scale::log},
           .y = {"First load / second load"},
           .curves = std::move(curves)}};
}

LoadRatioOptions with_decades(LoadRatioOptions options) {
  for (const double level : {1e-1, 1e-2, 1e-3, 1e-4, 1e-5}) {
    if (std::ranges::count(options.blocking, level) == 0) options.blocking.push_back(level);
  }
  return options;
}

}  // namespace

std::optional<double> relative_difference(const ClosedForm& form, std::optional<double> ratio) {
  if (!form.value || !ratio) return {};
  return (*form.value - *ratio) / *ratio;
}

void add_curve(Findings& findings, std::string_view name, const LoadCurve& curve) {
  add_warnings(findings.warnings, curve.warnings, fmt::format("{}: ", name));
  restate_caution(findings.warnings, Remedy::verify);
  for (const LoadLevel& level : curve.levels) {
    if (level.load) findings.rests_on(level.load->trust);
    findings.status =
        std::max(findings.status, kLoadEndStatus.at(static_cast<std::size_t>(level.end)));
  }
}

Findings ratio_findings(const Scenario& first, const Scenario& second, const RatioRequest& request,
                        const Control& control) {
  const LoadRatio result = load_ratio(first, second, request.options, control);
  Findings findings{.command = "ratio",
                    .title = "Network load ratio",
                    .summary = {ratio_sentence(result)},
                    .fields = {{"blocking", request.options.blocking.front()},
                               {"network_load_ratio", cell_or_none(result.ratios.front())}},
                    .listings = {ratio_levels(result)},
                    .warnings = result.warnings};
  add_closed_form(findings, "asymptotic_load_ratio", "asymptotic", "The asymptotic load ratio",
                  result.asymptotic.limit, result.ratios.front());
  add_closed_form(findings, "large_capacity_ratio", "large_capacity", "The large-capacity form",
                  result.asymptotic.large_capacity, result.ratios.front());
  findings.figures = ratio_figures(
      request.full_figures ? load_ratio(first, second, with_decades(request.options), control)
                           : result);
  LoadChecks simulated;
  const auto add_network = [&](const std::string& name, const Scenario& scenario,
                               const LoadCurve& curve) {
    findings.fields.push_back({name + "_method", std::string(name_of(curve.method))});
    add_warnings(findings.warnings, scenario.warnings(), name + " network: ");
    add_curve(findings, name + " network", curve);
    if (!request.verification || findings.status == Status::interrupted) return;
    simulated.add(name + " network", scenario, curve, *request.verification, control);
  };
  add_network("first", first, result.first);
  add_network("second", second, result.second);
  if (!simulated.runs.empty()) add_verification(findings, simulated.checks, simulated.runs);
  if (control.stop.stop_requested()) findings.status = Status::interrupted;
  return findings;
}

void LoadChecks::add(std::string_view name, const Scenario& scenario, const LoadCurve& curve,
                     const Verification& verification, const Control& control) {
  for (const LoadLevel& level : curve.levels) {
    if (!level.load) continue;
    if (!runs.empty() && runs.back().end == SimulationEnd::interrupted) return;
    runs.push_back(verification.run(with_scaled_traffic(scenario, level.load->scale),
                                    {Claim::equals, level.target}, control));
    // Before a jump, all that is promised is to stay below the level.
    checks.push_back({.subject = fmt::format("{} at {:.6g} Erlangs", name, level.load->erlangs),
                      .claim = level.end == LoadEnd::jumps ? Claim::at_most : Claim::equals,
                      .target = level.target,
                      .predicted = level.load->blocking,
                      .simulated = interval_of(runs.back().network)});
  }
}

}  // namespace lossnet::planning
