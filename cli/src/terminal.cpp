#include "src/terminal.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <iostream>

#include "lossnet/names.hpp"
#include "src/mpi/launch.hpp"

namespace lossnet::cli {

void print_error(std::string_view message) {
  if (speaks()) print_error_in_any_rank(message);
}

void print_error_in_any_rank(std::string_view message) {
  std::cerr << "lossnet: " + printable(message) + '\n';
}

void print_warnings(std::span<const std::string> warnings) {
  for (const std::string& warning : warnings) print_error("warning: " + warning);
}

void print_iteration(const Iteration& iteration) {
  if (!speaks()) return;
  const char* const wipe_bar = isatty(STDERR_FILENO) == 1 ? "\r\x1b[K" : "";
  const std::string inner = iteration.inner > 0 ? fmt::format("  inner {}", iteration.inner) : "";
  std::cerr << fmt::format("{}{} {:<9} {:4}  residual {:.3e}  blocking {:.10g}{}\n", wipe_bar,
                           name_of(iteration.method), iteration.stage, iteration.number,
                           iteration.residual, iteration.blocking, inner);
}

ProgressBar::ProgressBar() : on_terminal_(speaks() && isatty(STDERR_FILENO) == 1) {}

ProgressBar::~ProgressBar() {
  constexpr std::size_t kEchoedInterrupt = 2;  // "^C"
  if (width_ > 0) std::cerr << '\r' + std::string(width_ + kEchoedInterrupt, ' ') + '\r';
}

void ProgressBar::show(const Progress& progress) {
  constexpr std::chrono::milliseconds kPause{100};
  constexpr std::size_t kCells = 24;
  const auto now = std::chrono::steady_clock::now();
  if (!on_terminal_ || now - drawn_ < kPause) return;
  drawn_ = now;
  const double done = progress.fraction > 0 ? std::min(progress.fraction, 1.0) : 0;
  const std::string filled(static_cast<std::size_t>(done * kCells), '#');
  std::string line =
      fmt::format("[{:.<{}}] {:3.0f}% {}", filled, kCells, 100 * done, progress.stage);
  width_ = std::max(width_, line.size());
  line.resize(width_, ' ');
  std::cerr << '\r' + line;
}

}  // namespace lossnet::cli
