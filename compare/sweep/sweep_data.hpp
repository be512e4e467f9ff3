// A sweep's results, and their writers.
#pragma once

#include <iosfwd>
#include <memory>
#include <vector>

#include "compare/output/results.hpp"
#include "compare/study/study_folder.hpp"
#include "compare/sweep/plan.hpp"

namespace lossnet {

/// Points are numbered as in the plan.
struct SweepData {
  explicit SweepData(sweeps::Plan planned)
      : plan(std::move(planned)), results_(plan.points.size()) {}

  static Sweep wrap(std::shared_ptr<const SweepData> data) { return Sweep(std::move(data)); }
  static const SweepData& of(const Sweep& sweep) { return *sweep.data_; }

  /// Takes the point's result. Past a budget of memory, demands and links are left to the folder.
  void keep(std::size_t point, Comparison result);
  [[nodiscard]] bool has(std::size_t point) const { return results_[point].result != nullptr; }
  /// The result, but perhaps without its demands and links.
  [[nodiscard]] const Comparison& totals(std::size_t point) const {
    return *results_[point].result;
  }
  [[nodiscard]] std::shared_ptr<const Comparison> whole(std::size_t point) const;
  [[nodiscard]] SweepPoint as_sweep_point(std::size_t point, Comparison result) const;
  [[nodiscard]] Results view(const Scenario& scenario, const Comparison& result) const;
  /// The scenario's and the result's, as compare lists them, less the cautions.
  [[nodiscard]] static std::vector<std::string> warnings_at(const Scenario& scenario,
                                                            const Comparison& result);
  /// Fills `finished`, warns if it lacks points, and adds a caution for each unreliable method.
  void close();

  sweeps::Plan plan;
  std::unique_ptr<StudyFolder> folder;
  std::vector<std::size_t> finished;
  double seconds = 0;

 private:
  /// Judges the solutions, and puts them in the order that the point's grid asks for.
  void present(std::size_t point, Comparison& result) const;

  struct Kept {
    std::shared_ptr<const Comparison> result;
    bool whole = true;
  };
  std::vector<Kept> results_;
  std::size_t kept_rows_ = 0;
};

namespace sweeps {

/// Names and values, as in CSV.
std::vector<std::pair<std::string, std::string>> settings_of(const Plan& plan,
                                                             const PlannedPoint& point);

/// The blocking at `second` less that at `first`.
struct Difference {
  Axis axis = scenario_axis;
  std::size_t first = 0;
  std::size_t second = 0;
  bool mixed = true;  ///< Whether both runs did.
  Interval network{};
  std::vector<std::pair<std::string, Interval>> classes{};  ///< Those that both points have.
};

/// Along each of the plan's axes for them: against the first point that differs in that axis alone.
std::vector<Difference> differences_of(const SweepData& data);

void write_sweep_table(std::ostream& out, const SweepData& data, bool classes);

}  // namespace sweeps
}  // namespace lossnet
