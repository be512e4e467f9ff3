#include "analytic/methods/warnings.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <string_view>

#include "analytic/methods/methods.hpp"
#include "analytic/methods/trust.hpp"

namespace lossnet {
namespace {

// A caution is the method's name, this, the reason, a semicolon and the remedy. The front end knows
// it by the words of kCautionMark.
constexpr std::string_view kCaution =
    " is unreliable here, and can be wrong by orders of magnitude: ";
constexpr std::string_view kCautionMark = "wrong by orders of magnitude";
constexpr std::string_view kExactQuote = "; the exact network blocking is ";

// In the order of Remedy. None has a semicolon.
constexpr std::array<std::string_view, 7> kRemedies{
    "run simulate or compare instead",
    "let the sweep simulate as well, without --no-simulation",
    "simulate the calibrated load, or use --calibrate-by simulation",
    "check the result by simulation, with --verify",
    "rely on the simulation",
    "rely on the exact solution",
    "rely only on what the simulation checked"};

}  // namespace

std::string_view name_of(Trust trust) {
  constexpr std::array<std::string_view, 5> kNames{"exact", "bound", "good", "rough", "unreliable"};
  return kNames.at(static_cast<std::size_t>(trust));
}

std::string text_of(const Caution& caution, Remedy remedy) {
  const bool quoted = caution.reason.find(kExactQuote) != std::string::npos;
  return fmt::format("{}{}{}; {}", caution.method, kCaution, caution.reason,
                     quoted && remedy == Remedy::simulate
                         ? "run solve --method exact instead"
                         : kRemedies.at(static_cast<std::size_t>(remedy)));
}

std::optional<Caution> caution_in(std::string_view warning) {
  const std::size_t at = warning.rfind(kCaution);
  if (at == std::string_view::npos) return {};
  const std::string_view before = warning.substr(0, at);
  const std::string_view after = warning.substr(at + kCaution.size());
  return Caution{std::string(before.substr(before.rfind(' ') + 1)),
                 std::string(after.substr(0, after.rfind("; ")))};
}

std::optional<Caution> first_caution(const std::vector<std::string>& warnings) {
  for (const std::string& warning : warnings) {
    if (auto caution = caution_in(warning)) return caution;
  }
  return {};
}

void assess(const Scenario& scenario, Solution& solution) {
  drop_caution(solution.warnings);
  Verdict verdict = judge(scenario, solution);
  solution.trust = verdict.trust;
  if (verdict.trust != Trust::unreliable || solution.end == SolveEnd::interrupted) return;
  solution.warnings.push_back(
      text_of({method_row(solution.method).name, std::move(verdict.reason)}, Remedy::simulate));
}

void quote_exact(const Scenario& scenario, std::span<Solution> solutions, const Control& control) {
  const auto cautioned = [](const Solution& one) {
    return first_caution(one.warnings).has_value();
  };
  const auto by_exact = [](const Solution& one) { return method_row(one.method).exact; };
  if (std::ranges::none_of(solutions, cautioned) || std::ranges::any_of(solutions, by_exact) ||
      !exact_is_cheap(scenario)) {
    return;
  }
  const Solution exact =
      solve(scenario, {.method = Method::exact}, {control.threads, control.stop});
  if (exact.end != SolveEnd::converged || std::isnan(exact.blocking.network)) return;
  for (Solution& solution : solutions) {
    for (std::string& warning : solution.warnings) {
      std::optional<Caution> caution = caution_in(warning);
      if (!caution) continue;
      caution->reason += fmt::format("{}{:.4g}", kExactQuote, exact.blocking.network);
      warning = text_of(*caution, Remedy::simulate);
    }
  }
}

void restate_caution(std::vector<std::string>& warnings, Remedy remedy) {
  std::vector<Caution> cautions;
  for (const std::string& warning : warnings) {
    std::optional<Caution> caution = caution_in(warning);
    if (!caution || std::ranges::count(cautions, caution->method, &Caution::method) > 0) continue;
    cautions.push_back(std::move(*caution));
  }
  drop_caution(warnings);
  for (const Caution& caution : cautions) warnings.push_back(text_of(caution, remedy));
}

void drop_caution(std::vector<std::string>& warnings) {
  std::erase_if(warnings, [](const std::string& warning) {
    return warning.find(kCautionMark) != std::string::npos;
  });
}

}  // namespace lossnet
