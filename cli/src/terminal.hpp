// What goes to standard error. Of several ranks, only the first writes.
#pragma once

#include <chrono>
#include <cstddef>
#include <span>
#include <string>
#include <string_view>

#include "lossnet/control.hpp"
#include "lossnet/solve.hpp"

namespace lossnet::cli {

/// Each message is one line, with its control characters spelled out.
void print_error(std::string_view message);
void print_error_in_any_rank(std::string_view message);
void print_warnings(std::span<const std::string> warnings);
void print_iteration(const Iteration& iteration);

/// One line, redrawn in place and wiped at the end. Silent unless standard error is a terminal.
class ProgressBar {
 public:
  ProgressBar();
  ProgressBar(const ProgressBar&) = delete;
  ProgressBar& operator=(const ProgressBar&) = delete;
  ~ProgressBar();

  void show(const Progress& progress);

 private:
  bool on_terminal_;
  std::size_t width_ = 0;  ///< Of the longest line drawn.
  std::chrono::steady_clock::time_point drawn_ = std::chrono::steady_clock::now();
};

}  // namespace lossnet::cli
