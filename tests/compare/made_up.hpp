// Results with chosen numbers, so that what is derived from them can be worked out by hand.
#pragma once

#include <sstream>
#include <string>
#include <vector>

#include "lossnet/output.hpp"

namespace lossnet::testing {

/// A star: from node "hub", one link and one demand to each name. Demand i has rate i + 1.
Scenario star(const std::vector<std::string>& names);

/// The demands' intervals reach a tenth to either side.
Comparison made_up(const Scenario& scenario, const std::vector<double>& simulated,
                   const std::vector<double>& approximate);

std::string written(const Scenario& scenario, const auto& result, const OutputOptions& options) {
  std::ostringstream out;
  write_results(out, scenario, result, options);
  return out.str();
}

/// The text's lines, or its parts between other separators.
std::vector<std::string> split(const std::string& text, char separator = '\n');

}  // namespace lossnet::testing
