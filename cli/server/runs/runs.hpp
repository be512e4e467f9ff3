// A run of the workbench: what it is asked to do, and the study folder that holds it.
#pragma once

#include <cstdint>
#include <filesystem>
#include <nlohmann/json.hpp>
#include <optional>
#include <string>
#include <vector>

#include "cli/server/routes.hpp"
#include "lossnet/sweep.hpp"

namespace lossnet::cli::server {

/// Both are relative to a run's study folder.
constexpr const char* kRunStudyFile = "study.toml";
constexpr const char* kRunInputFolder = "input";

struct RunRequest {
  std::string kind;         ///< "compare" or "sweep".
  std::string name;         ///< Of the scenario's file, without its ending.
  nlohmann::json settings;  ///< By the keys of a study file.
  std::string digest{};     ///< Of what a comparison simulates, with its load. Otherwise empty.
  std::string outage{};     ///< In words; empty if every link is in service.

  /// Relative to the study folder.
  [[nodiscard]] std::string scenario_file() const;
  /// Throws InputError for an unknown kind and for bad settings.
  [[nodiscard]] std::string study_text() const;
  /// What repeats the run that is kept in `folder`, for a POSIX shell.
  [[nodiscard]] std::string command(const std::string& folder) const;
};

/// The command that shows any study folder.
std::string report_command(const std::string& folder);

/// A study folder that was safe to read when this was made.
struct RunFolder {
  /// Throws Refusal if there is none, or if anything in it leads out of the workspace.
  RunFolder(const Workspace& workspace, const std::string& relative);

  /// What `study.toml` asks for, to be stored in this folder. Throws InputError.
  [[nodiscard]] Study study(const Workspace& workspace) const;

  /// Whether another version of the program started its latest sweep.
  [[nodiscard]] bool is_of_other_version() const;
  /// Makes this version's plan of the request the latest sweep, in place of another version's,
  /// whose results stay in the folder. Runs no point. The folder must have a request.
  void plan_anew(const Workspace& workspace) const;

  std::filesystem::path path;
  std::string id;            ///< The path, relative to the workspace.
  std::string fingerprint;   ///< Changes when its files do.
  std::int64_t started = 0;  ///< Of its latest sweep, in milliseconds since 1970.
  /// Unless the latest sweep is one that the command line started.
  std::optional<RunRequest> request;
};

/// Checks every point, then makes a study folder that holds the run's inputs and no result yet.
/// `body` has the scenario's `text`, `path` and `down`. Returns the id. Leaves no folder if it
/// throws.
std::string make_run_folder(const Workspace& workspace, RunRequest request,
                            const nlohmann::json& body);

/// The ids of all study folders, but for those in hidden folders or behind symbolic links.
std::vector<std::string> find_run_folders(const Workspace& workspace);

}  // namespace lossnet::cli::server
