#include <array>

#include "lossnet/names.hpp"
#include "lossnet/scenario_spec.hpp"

namespace lossnet {
namespace {

constexpr std::array<std::string_view, 7> kPolicyNames = {
    "fixed",         "sequential",  "max-residual", "least-loaded", "random-alternate",
    "sticky-random", "hierarchical"};

}  // namespace

std::string_view name_of(Policy policy) {
  return kPolicyNames.at(static_cast<std::size_t>(policy));
}

Policy parse_policy(std::string_view name) {
  return static_cast<Policy>(find_name("policy", name, kPolicyNames));
}

}  // namespace lossnet
