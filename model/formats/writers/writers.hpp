// The writer of each export format, and what they share.
#pragma once

#include <fmt/format.h>

#include <cstddef>
#include <ostream>
#include <string>
#include <vector>

#include "lossnet/scenario_spec.hpp"

namespace lossnet::formats {

/// Formatted text on its way to a stream, a block at a time, and notes for the user. Numbers keep
/// full precision whatever the stream's locale.
class ExportSink {
 public:
  explicit ExportSink(std::ostream& out) : out_(out) {}

  template <class... Args>
  void print(fmt::format_string<Args...> format, Args&&... args) {
    fmt::format_to(fmt::appender(block_), format, std::forward<Args>(args)...);
    if (block_.size() >= kBlockBytes) flush();
  }

  void note(std::string text) { notes_.push_back(std::move(text)); }

  /// Writes what is left, and returns the notes.
  std::vector<std::string> finish() &&;

 private:
  static constexpr std::size_t kBlockBytes = 1 << 16;
  void flush();

  std::ostream& out_;
  fmt::memory_buffer block_;
  std::size_t written_ = 0;
  std::vector<std::string> notes_;
};

/// `spell` applied to the name of each node.
std::vector<std::string> spelled_nodes(const ScenarioSpec& spec,
                                       std::string (*spell)(std::string_view));
/// Likewise for each class, or for the default class if the scenario lists none.
std::vector<std::string> spelled_classes(const ScenarioSpec& spec,
                                         std::string (*spell)(std::string_view));

void write_toml(ExportSink& sink, const ScenarioSpec& spec);
void write_graphml(ExportSink& sink, const ScenarioSpec& spec);
void write_links_csv(ExportSink& sink, const ScenarioSpec& spec);
void write_demands_csv(ExportSink& sink, const ScenarioSpec& spec);

}  // namespace lossnet::formats
