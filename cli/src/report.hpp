// Results as one HTML page that needs no other file.
#pragma once

#include <filesystem>
#include <iosfwd>
#include <span>
#include <string>

#include "src/command.hpp"
#include "src/destination.hpp"

namespace lossnet::cli {

struct NamedResult {
  std::string name;
  Destination::Writer json;
};

/// Throws InputError if the program was built without the front end.
void require_front_end();

/// What a report calls the results of a file or folder.
std::string title_of(const std::filesystem::path& input);

void write_report(std::ostream& out, std::span<const NamedResult> results);

/// The option `--report`. Unless it was given, `check` and `write` do nothing.
struct ReportSettings {
  std::filesystem::path file;

  Option option();
  /// Before the work: throws InputError if the report cannot be written, or would replace the
  /// input or the other output. `coming_folder` is as for Destination.
  void check(const std::filesystem::path& input, const std::filesystem::path& output,
             const std::filesystem::path& coming_folder = {}) const;
  void write(const Destination::Writer& json, const std::string& name = {}) const;
};

}  // namespace lossnet::cli
