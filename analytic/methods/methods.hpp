// The table of analytic methods. Code asks a row what the method does, and never its name.
//
// To add a built-in one, write a file in this folder with a function that returns its row, and add
// a line to the table in methods.cpp.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <string_view>

#include "lossnet/analytic_method.hpp"
#include "lossnet/error.hpp"

namespace lossnet {

struct MethodRow {
  std::string name;
  std::string summary{};  ///< For the help, as a phrase.
  Support support{};
  /// Fills in how the solution ended, its iterations and its blocking, and adds warnings.
  std::function<void(const Scenario&, const SolveOptions&, const Control&, Solution&)> solve{};
  /// Why it cannot take a scenario although it handles all its features, as far as that shows
  /// without trying.
  std::optional<InputError> (*obstacle)(const Scenario&) = nullptr;
  bool exact = false;           ///< Its answer is the truth, and it runs only if asked or cheap.
  bool uses_link_model = true;  ///< It reads SolveOptions::link_model.
  bool nested = false;          ///< It counts inner iterations as well.
  std::shared_ptr<const AnalyticMethod> own{};  ///< Null if it is built in.
  /// It fills in only blocking.network, with a lower bound. The other values are NaN.
  bool bound = false;
  /// Comparisons and sweeps run it only if it is named, or is the best approximation.
  bool on_request = false;
  /// It repeats numbers that were computed elsewhere for one scenario, and so has no time.
  bool given = false;
  /// If set, the row has no `solve`, and stands for the method that this returns.
  Method (*choose)(const Scenario&, const SolveOptions&) = nullptr;

  /// Whether it estimates every demand's blocking by a model of its own.
  [[nodiscard]] bool approximates() const {
    return !exact && !bound && !given && choose == nullptr;
  }
};

/// Adds a row to the table. Throws InputError if its name is taken, or is not plain.
Method add_method(MethodRow row);

/// Whether a method, or what stands beside the methods in results, has this name.
bool is_method_name(std::string_view name);

/// The method that was asked for, which is automatic_method() if that chose the solution's.
inline Method asked_method(const Solution& solution) {
  return solution.automatic ? automatic_method() : solution.method;
}

/// Throws InputError for a handle that no method has.
const MethodRow& method_row(Method method);

/// Why the method cannot solve the scenario, as far as that shows without trying.
std::optional<InputError> method_obstacle(const Scenario& scenario, Method method,
                                          LinkModel model = LinkModel::roberts);

/// Sets the blocking of the classes and of the network from that of the demands, and takes back
/// what rounding has put outside [0, 1].
void derive_totals(const Scenario& scenario, Blocking& blocking);

}  // namespace lossnet
