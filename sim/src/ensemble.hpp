#pragma once

#include <cstdint>
#include <memory>
#include <string_view>
#include <vector>

#include "lossnet/control.hpp"
#include "src/replication.hpp"

namespace lossnet::sim {

/// The replications of a run. They advance together, in the current oneTBB arena.
class Ensemble {
 public:
  Ensemble(const Experiment& experiment, std::size_t replications, const Control& control);

  /// Shares this many further arrivals evenly among the replications. `expected` is what the
  /// stage is thought to have counted at its end, for the progress reports.
  void run(std::uint64_t calls, std::string_view stage, double expected);
  /// Drops what has been counted; the networks stay as they are.
  void forget();

  [[nodiscard]] std::size_t size() const { return replications_.size(); }
  [[nodiscard]] std::uint64_t calls() const;
  [[nodiscard]] std::vector<const Tally*> tallies() const;
  [[nodiscard]] bool stopped() const { return control_.stop.stop_requested(); }

 private:
  const Control& control_;
  std::uint64_t round_;
  std::vector<std::unique_ptr<Replication>> replications_;
};

}  // namespace lossnet::sim
