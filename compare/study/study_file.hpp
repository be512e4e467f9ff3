// What the program needs of study files, and of the flags that replace their keys.
#pragma once

#include <filesystem>
#include <optional>
#include <string_view>
#include <vector>

#include "lossnet/sweep.hpp"

namespace lossnet {

/// Numbers of 0 or more, and ranges FIRST:LAST:STEP, between commas. Each is the double nearest to
/// its decimal. Throws InputError.
std::vector<double> parse_values(std::string_view text);

/// Replaces the list that a study file calls `key` by the values in `text`, such as "1:1.8:0.2,3"
/// or "fixed,sequential". Ranges are worked out in decimal. "scale" and "erlangs" also replace each
/// other. Throws InputError.
void set_values(SweepGrid& grid, std::string_view key, std::string_view text);

/// Throws InputError, with the nearest name.
SweepRows parse_sweep_rows(std::string_view name);

/// A study, and what its file asks of the program that runs it.
struct StudyFile {
  Study study{};
  bool precision_asked = false;
  int threads = 0;
  OutputOptions output{};
  SweepRows rows = SweepRows::demands;
  std::filesystem::path output_file{};
  std::filesystem::path report_file{};
};

/// Whether this is a TOML file that is meant as a study, and not as a scenario.
bool is_study_file(const std::filesystem::path& file);

/// Throws as load_study does.
StudyFile load_study_file(const std::filesystem::path& file,
                          const std::optional<std::filesystem::path>& confine_to = {});

/// The same for text in memory; `file` names it in messages, and its paths are relative to it.
StudyFile parse_study(std::string_view text, const std::filesystem::path& file = "study",
                      const std::optional<std::filesystem::path>& confine_to = {});

}  // namespace lossnet
