#include "lossnet/names.hpp"

#include <array>

#include "lossnet/simulate.hpp"

namespace lossnet {
namespace {

using Name = std::string_view;
constexpr std::array<Name, 2> kEngines{"jump", "calendar"};
constexpr std::array<Name, 2> kEstimators{"state", "count"};
constexpr std::array<Name, 4> kKernels{"plain", "portable", "avx2", "avx512"};
constexpr std::array<Name, 3> kTargets{"network", "classes", "demands"};
constexpr std::array<Name, 6> kEvidence{"estimated",     "none-blocked",   "all-blocked",
                                        "never-blocked", "always-blocked", "unobserved"};

}  // namespace

Name name_of(Engine engine) { return kEngines.at(static_cast<std::size_t>(engine)); }
Name name_of(Estimator estimator) { return kEstimators.at(static_cast<std::size_t>(estimator)); }
Name name_of(Kernel kernel) { return kKernels.at(static_cast<std::size_t>(kernel)); }
Name name_of(PrecisionOn target) { return kTargets.at(static_cast<std::size_t>(target)); }
Name name_of(Evidence evidence) { return kEvidence.at(static_cast<std::size_t>(evidence)); }

Engine parse_engine(Name name) { return static_cast<Engine>(find_name("engine", name, kEngines)); }

Estimator parse_estimator(Name name) {
  return static_cast<Estimator>(find_name("estimator", name, kEstimators));
}

Kernel parse_kernel(Name name) { return static_cast<Kernel>(find_name("kernel", name, kKernels)); }

PrecisionOn parse_precision_on(Name name) {
  return static_cast<PrecisionOn>(find_name("precision target", name, kTargets));
}

}  // namespace lossnet
