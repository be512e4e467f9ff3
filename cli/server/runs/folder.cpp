#include <fmt/format.h>

#include <algorithm>
#include <chrono>
#include <ostream>
#include <sstream>
#include <system_error>

#include "cli/output/outputs.hpp"
#include "cli/server/routes.hpp"
#include "cli/server/runs/runs.hpp"
#include "compare/study/marks.hpp"
#include "compare/study/study_file.hpp"
#include "lossnet/error.hpp"
#include "lossnet/export.hpp"
#include "lossnet/outage.hpp"
#include "lossnet/version.hpp"
#include "model/formats/text/text_file.hpp"
#include "model/formats/toml/toml_document.hpp"

namespace lossnet::cli::server {
namespace {

namespace fs = std::filesystem;

constexpr const char* kRunRequestFile = "run.json";

// Empty if there is none. The numbers in front have equal lengths.
fs::path latest_manifest(const fs::path& study) {
  fs::path latest;
  std::error_code missing;
  for (const fs::path& file : fs::directory_iterator(study / "sweeps", missing)) {
    if (file.extension() == ".json") latest = std::max(latest, file);
  }
  return latest;
}

std::string hash_in_name(const fs::path& manifest) {
  const std::string name = manifest.stem().string();
  return name.substr(name.find('-') + 1);
}

std::optional<RunRequest> stored_request(const fs::path& study, const fs::path& manifest) {
  if (!is_regular_file(study / kRunRequestFile)) return std::nullopt;
  try {
    const auto json = nlohmann::json::parse(formats::read_file(study / kRunRequestFile));
    if (json.at("sweep") != hash_in_name(manifest)) return std::nullopt;
    return RunRequest{json.at("kind"), json.at("name"), json.at("settings"),
                      json.value("digest", ""), json.value("outage", "")};
  } catch (const nlohmann::json::exception&) {
    return std::nullopt;  // it is a study folder all the same
  }
}

void write_run_file(const fs::path& file, const std::string& text) {
  Destination(file).write([&](std::ostream& out) { out << text; });
}

// A sweep that is stopped from the start checks its points and writes its manifest, which the
// request is then tied to.
void plan_run(const Study& study, const RunRequest& request) {
  std::stop_source at_once;
  at_once.request_stop();
  sweep(study, {.threads = 1, .stop = at_once.get_token()});
  const nlohmann::json kept{
      {"kind", request.kind},         {"name", request.name},
      {"settings", request.settings}, {"digest", request.digest},
      {"outage", request.outage},     {"sweep", hash_in_name(latest_manifest(study.folder))}};
  write_run_file(study.folder / kRunRequestFile, kept.dump(2) + '\n');
}

// The text itself, unless it lacks the outage, or names files: they may change after the run.
std::string standalone_text(const std::string& text, const Scenario& scenario, bool lacks_outage) {
  const formats::TomlDocument document(formats::decode_text(text, "scenario"), "scenario");
  const auto links_file = [&](std::string_view key) {
    const auto table = document.root().find(key);
    return table && table->find("file");
  };
  if (!lacks_outage && !links_file("network") && !links_file("traffic")) return text;
  std::ostringstream whole;
  write_scenario(whole, scenario.spec());
  return std::move(whole).str();
}

// "mesh16-sweep-3"
std::string unused_run_name(const fs::path& parent, const RunRequest& request) {
  constexpr std::size_t kLongest = 40;
  std::string stem = request.name.substr(0, kLongest);
  std::replace_if(
      stem.begin(), stem.end(), [](unsigned char c) { return std::isalnum(c) == 0; }, '-');
  for (int number = 1;; ++number) {
    std::string name = fmt::format("{}-{}-{}", stem, request.kind, number);
    if (!exists(fs::symlink_status(parent / name))) return name;
  }
}

}  // namespace

RunFolder::RunFolder(const Workspace& workspace, const std::string& relative)
    : path(workspace.resolve(relative)), id(path.lexically_relative(workspace.root()).string()) {
  if (!exists(fs::symlink_status(path / kMarkerName))) {
    throw Refusal(404, "not_found", fmt::format("There is no study folder {}.", relative));
  }
  // A study's files lie no deeper than in its own subfolders.
  using Walk = fs::recursive_directory_iterator;
  for (Walk entry(path, fs::directory_options::follow_directory_symlink); entry != Walk();
       ++entry) {
    if (entry.depth() > 0) entry.disable_recursion_pending();
    const std::string name = entry->path().lexically_relative(workspace.root()).string();
    if (entry->is_symlink()) static_cast<void>(workspace.resolve(name));
    std::error_code gone;
    if (entry->is_other(gone)) throw InputError(name + " is neither a file nor a folder");
    fingerprint += fmt::format("{} {} {}\n", name, entry->file_size(gone),
                               entry->last_write_time(gone).time_since_epoch().count());
  }
  const fs::path manifest = latest_manifest(path);
  const auto written = fs::last_write_time(manifest.empty() ? path : manifest);
  started = std::chrono::duration_cast<std::chrono::milliseconds>(
                std::chrono::file_clock::to_sys(written).time_since_epoch())
                .count();
  request = stored_request(path, manifest);
}

Study RunFolder::study(const Workspace& workspace) const {
  Study asked = load_study(path / kRunStudyFile, workspace.root());
  asked.folder = path;
  return asked;
}

bool RunFolder::is_of_other_version() const {
  try {
    const auto line = nlohmann::json::parse(formats::read_file(latest_manifest(path)));
    return line.at("record").at("version").get<std::string>() != version();
  } catch (const nlohmann::json::exception&) {
    return false;  // running the sweep mends a damaged manifest
  }
}

void RunFolder::plan_anew(const Workspace& workspace) const {
  plan_run(study(workspace), request.value());
}

// Planning makes the study folder. The inputs move in, and the whole gets its name in one step, so
// that a kill leaves no half of a run.
std::string make_run_folder(const Workspace& workspace, RunRequest request,
                            const nlohmann::json& body) {
  const std::string text = text_member(body, "text");
  const std::string path = optional_text(body, "path").value_or("");
  const std::string study_text = request.study_text();
  const Scenario written = workspace.parse(text, path);
  const Scenario scenario = with_requested_outage(written, body);
  const std::string scenario_text =
      standalone_text(text, scenario, links_down(scenario) != links_down(written));
  request.outage = outage_in_words(scenario);
  // Of a comparison's settings, only these two change what is simulated.
  const nlohmann::json scale = request.settings.value("scale", nlohmann::json(1));
  if (request.kind == "compare" && scale.is_number() && !request.settings.contains("policy")) {
    request.digest = scenario_digest(
        with_requested_outage(workspace.parse(text, path, scale.get<double>()), body));
  }
  const fs::path parent = workspace.resolve("runs");
  fs::create_directories(parent);
  const TemporaryFolder draft(parent / ".draft");
  fs::create_directory(draft.path / kRunInputFolder);
  write_run_file(draft.path / request.scenario_file(), scenario_text);
  Study study = parse_study(study_text, draft.path / kRunStudyFile, workspace.root()).study;
  study.folder = draft.path / "study";
  plan_run(study, request);

  fs::rename(draft.path / kRunInputFolder, study.folder / kRunInputFolder);
  write_run_file(study.folder / kRunStudyFile, study_text);
  const fs::path folder = parent / unused_run_name(parent, request);
  fs::rename(study.folder, folder);
  return folder.lexically_relative(workspace.root()).string();
}

std::vector<std::string> find_run_folders(const Workspace& workspace) {
  std::vector<std::string> ids;
  std::vector<fs::path> left{workspace.root()};
  while (!left.empty()) {
    const fs::path folder = std::move(left.back());
    left.pop_back();
    std::error_code unreadable;
    for (const fs::directory_entry& entry : fs::directory_iterator(folder, unreadable)) {
      const std::string name = entry.path().filename().string();
      if (name == kMarkerName) ids.push_back(folder.lexically_relative(workspace.root()).string());
      if (name.starts_with('.') || entry.is_symlink(unreadable)) continue;
      if (entry.is_directory(unreadable)) left.push_back(entry.path());
    }
  }
  return ids;
}

}  // namespace lossnet::cli::server
