#pragma once

#include <vector>

#include "analytic/methods/methods.hpp"

namespace lossnet::testing {

/// applicable_methods() without those that run on request, and those that other tests of the same
/// process have registered.
inline std::vector<Method> applicable_built_in(const Scenario& scenario) {
  std::vector<Method> methods = applicable_methods(scenario);
  std::erase_if(methods, [](Method method) {
    return method_row(method).own != nullptr || method_row(method).on_request;
  });
  return methods;
}

}  // namespace lossnet::testing
