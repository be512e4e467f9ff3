// Blocking that was computed elsewhere, for compare --against. docs/results.md describes the file.
#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

#include "lossnet/solve.hpp"

namespace lossnet {

struct GivenBlocking {
  std::string method;           ///< From the column of that name; empty if there is none.
  std::vector<double> demands;  ///< In the scenario's order; NaN for an idle one without a row.
  std::vector<std::string> notes{};
};

/// One result for each method in a CSV file's bytes. Throws InputError: "FILE:LINE: cause".
std::vector<GivenBlocking> parse_blocking(const Scenario& scenario, std::string_view bytes,
                                          const std::filesystem::path& file);

/// Adds the file's results to the table of methods, under names made from the file's. The methods
/// are of use for this scenario only.
std::vector<Method> add_blocking_file(const Scenario& scenario, const std::filesystem::path& file);

}  // namespace lossnet
