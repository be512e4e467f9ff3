// Where a search over trunk reservations starts, and the steps that it takes.
#pragma once

#include <algorithm>
#include <cstdint>
#include <random>
#include <utility>
#include <vector>

#include "planning/reserve/problem.hpp"

namespace lossnet::planning {

using ReserveBatch = std::vector<ReserveSetting>;

/// Numbers the settings in the range, from 0.
inline ReserveSetting nth_setting(const std::vector<ReserveAxis>& axes, std::size_t number) {
  ReserveSetting setting;
  setting.reserve(axes.size());
  for (const ReserveAxis& axis : axes) {
    const std::size_t values = axis.most - axis.least + 1;
    setting.push_back(axis.least + static_cast<int>(number % values));
    number /= values;
  }
  return setting;
}

inline int within_axis(const ReserveAxis& axis, std::int64_t value) {
  return static_cast<int>(std::clamp<std::int64_t>(value, axis.least, axis.most));
}

inline ReserveBatch distinct_settings(ReserveBatch batch) {
  std::ranges::sort(batch);
  batch.erase(std::unique(batch.begin(), batch.end()), batch.end());
  return batch;
}

/// One value moves by a power of two, or to its range's end.
inline ReserveBatch single_moves(const std::vector<ReserveAxis>& axes, const ReserveSetting& at) {
  ReserveBatch batch;
  for (std::size_t i = 0; i < axes.size(); ++i) {
    for (std::int64_t step = 1; step / 2 < axes[i].most - axes[i].least; step *= 2) {
      batch.emplace_back(at)[i] = within_axis(axes[i], at[i] - step);
      batch.emplace_back(at)[i] = within_axis(axes[i], at[i] + step);
    }
  }
  return distinct_settings(std::move(batch));
}

/// Two values, or all, move by one unit: a bound often blocks every single move.
inline ReserveBatch joint_moves(const std::vector<ReserveAxis>& axes, const ReserveSetting& at) {
  ReserveBatch batch;
  for (const std::int64_t step : {-1, 1}) {
    ReserveSetting all = at;
    for (std::size_t i = 0; i < axes.size(); ++i) {
      all[i] = within_axis(axes[i], at[i] + step);
      for (std::size_t j = 0; j < i; ++j) {
        for (const std::int64_t other : {-1, 1}) {
          ReserveSetting& next = batch.emplace_back(at);
          next[i] = all[i];
          next[j] = within_axis(axes[j], at[j] + other);
        }
      }
    }
    batch.push_back(std::move(all));
  }
  return distinct_settings(std::move(batch));
}

/// The starts are the scenario's own values, the least, those that equalise the classes' blocking
/// on a link (reserve = widest bandwidth − own bandwidth), and then points drawn with a fixed seed.
inline ReserveSetting starting_setting(const ReserveProblem& problem, int number,
                                       std::mt19937& random) {
  const std::vector<TrafficClass>& classes = problem.scenario.classes();
  int widest = 0;
  for (const ReserveAxis& axis : problem.axes) {
    widest = std::max(widest, classes[axis.traffic_class].bandwidth);
  }
  ReserveSetting setting;
  setting.reserve(problem.axes.size());
  for (const ReserveAxis& axis : problem.axes) {
    const TrafficClass& one = classes[axis.traffic_class];
    std::int64_t value = axis.least;
    if (number == 0) value = axis.alternate ? one.reserve_alternate : one.reserve;
    if (number == 2) value = axis.alternate ? widest : widest - one.bandwidth;
    if (number > 2) value += static_cast<std::int64_t>(random()) % (axis.most - value + 1);
    setting.push_back(within_axis(axis, value));
  }
  return setting;
}

}  // namespace lossnet::planning
