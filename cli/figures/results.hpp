// The charts of results. docs/results.md defines the JSON that they are read from.
#pragma once

#include <nlohmann/json.hpp>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "cli/figures/chart.hpp"
#include "cli/figures/figure.hpp"

namespace lossnet::cli::figures {

using Json = nlohmann::json;

/// Both throw InputError if the request does not suit the result, and Json::exception if the
/// result is malformed.
Chart chart_of(const Json& result, const Request& request);
Chart sweep_chart(const Json& result, const Request& request);

/// What one method says of one scenario. A second fixed point counts as a method of its own.
struct MethodResult {
  std::string label;
  const Json* values = nullptr;  ///< Null for a last iterate, which is no result.
  std::string doubt{};
  std::string chosen{};  ///< The method that auto chose, if this is its result.
};

/// The simulation comes first.
std::vector<MethodResult> methods_of(const Json& run);

/// The methods that `--only method=` leaves of these labels.
std::vector<std::string> chosen_methods(std::vector<std::string> labels, const Request& request);

/// The style of the method at a position in chosen_methods(). A built-in method has the same one in
/// every figure, and only the simulation is black.
Style method_style(const std::vector<std::string>& labels, std::size_t position);

/// A member that is a number, with the members `low` and `high`. What is missing is undefined.
Reading reading_of(const Json& entry, const char* member = "blocking");

/// The blocking of the class, or of the network if the name is empty.
Reading blocking_of(const Json& values, const std::string& of_class);

/// Such as "95% intervals".
std::string intervals_of(const Json& simulation);

/// The position of what the option names, or 0 if it was not given. Throws InputError, which
/// lists the `names`, if it is not among them.
std::size_t position_of(std::string_view option, const std::string& given,
                        const std::vector<std::string>& names);

/// Adds the name unless it is there, and gives its position.
std::size_t note_name(std::vector<std::string>& names, const std::string& name);

inline Axis blocking_axis(std::string title = "Blocking probability") {
  return {std::move(title), Axis::Kind::log};
}

}  // namespace lossnet::cli::figures
