// How much more traffic one network takes than another at the same blocking. Equation numbers are
// those of Firoiu, Kurose and Towsley, UMass technical report 97-40.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "lossnet/solve.hpp"

namespace lossnet {

struct LoadRatioOptions {
  std::vector<double> blocking{0.01};  ///< Levels of the network's blocking, each in (0, 1).
  std::optional<Method> method{};      ///< If none, each network's default_method().
  LinkModel link_model = LinkModel::roberts;
};

enum class LoadEnd {
  found,
  jumps,        ///< The blocking jumps past the level; the load is the last one before the jump.
  unreachable,  ///< No load has this blocking. With this and the next two, there is no load.
  not_converged,
  interrupted,
};

/// A network with all its traffic scaled alike.
struct LoadPoint {
  double scale = 0;       ///< The factor on the scenario's traffic as it was given.
  double erlangs = 0;     ///< Offered in all.
  double blocking = 0;    ///< The network's; the highest, if there are several fixed points.
  bool bistable = false;  ///< Whether there are several.
  Trust trust = Trust::unreliable;  ///< In `blocking`.
};

struct LoadLevel {
  double target = 0;
  LoadEnd end = LoadEnd::interrupted;
  std::optional<LoadPoint> load{};
};

struct LoadCurve {
  Method method = Method::reduced_load;
  std::vector<LoadLevel> levels{};      ///< In the order of the options.
  std::vector<LoadPoint> points{};      ///< Every load that was solved, in rising order.
  std::vector<std::string> warnings{};  ///< Without the scenario's own.
};

/// The loads at which the network has each level of blocking. Throws InputError for a level out of
/// range, a scenario without traffic, or a method that does not apply.
LoadCurve load_curve(const Scenario& scenario, const LoadRatioOptions& options = {},
                     const Control& control = {});

/// A closed form's value, or why it does not apply.
struct ClosedForm {
  std::optional<double> value{};
  std::string reason{};
};

/// Both forms need fixed routes.
struct AsymptoticRatios {
  ClosedForm limit;           ///< (12): the ratio's limit as the blocking falls to 0.
  ClosedForm large_capacity;  ///< (17): the inverse ratio of the fullest links' relative loads.
};

struct LoadRatio {
  LoadCurve first;
  LoadCurve second;
  std::vector<std::optional<double>> ratios{};  ///< By level; above 1 if the first takes more.
  AsymptoticRatios asymptotic{};
  std::vector<std::string> warnings{};  ///< About the pair; each curve has its own.
};

/// Throws as load_curve does, naming the network.
LoadRatio load_ratio(const Scenario& first, const Scenario& second,
                     const LoadRatioOptions& options = {}, const Control& control = {});

}  // namespace lossnet
