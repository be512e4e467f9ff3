// One progress fraction for work that has several parts.
#pragma once

#include <algorithm>
#include <memory>

#include "lossnet/control.hpp"

namespace lossnet::planning {

/// The control for a part of the work, whose own progress fills the whole's from `from` to `to`. It
/// and its copies report one stage, and a fraction that never falls.
inline Control part_of(const Control& whole, double from, double to) {
  Control part = whole;
  if (!whole.progress) return part;
  part.progress = [report = whole.progress, reached = std::make_shared<double>(from), from,
                   to](const Progress& progress) {
    *reached = std::min(std::max(*reached, from + (to - from) * progress.fraction), to);
    report({"dimensioning", *reached});
  };
  return part;
}

inline void report_done(const Control& control, double fraction) {
  if (control.progress) control.progress({"dimensioning", fraction});
}

}  // namespace lossnet::planning
