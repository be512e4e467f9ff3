// Results as a table, CSV or JSON; docs/results.md describes them.
#pragma once

#include <iosfwd>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "lossnet/compare.hpp"
#include "lossnet/coverage.hpp"

namespace lossnet {

enum class Format { table, csv, json };

/// Throws InputError, with the nearest name.
Format parse_format(std::string_view name);

struct OutputOptions {
  Format format = Format::table;
  bool all = false;  ///< The table lists every demand and link, as CSV and JSON always do.
};

/// Each streams results of `scenario` to `out`, whose state tells of a failed write.
void write_results(std::ostream& out, const Scenario& scenario, const SimulationResult& simulation,
                   const OutputOptions& options = {});
void write_results(std::ostream& out, const Scenario& scenario, std::span<const Solution> solutions,
                   const OutputOptions& options = {});
void write_results(std::ostream& out, const Scenario& scenario, const Comparison& comparison,
                   const OutputOptions& options = {});
void write_results(std::ostream& out, const Scenario& scenario, const Coverage& study,
                   const OutputOptions& options = {});

/// The scenario's size and total traffic.
void write_check(std::ostream& out, const Scenario& scenario, Format format = Format::table);

/// What a user should be told about a result. JSON lists these after the scenario's own.
std::vector<std::string> warnings_of(const SimulationResult& simulation);
std::vector<std::string> warnings_of(std::span<const Solution> solutions);
std::vector<std::string> warnings_of(const Comparison& comparison);
std::vector<std::string> warnings_of(const Coverage& study);

}  // namespace lossnet
