#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "cli/server/runs/runs.hpp"
#include "compare/study/study_file.hpp"
#include "lossnet/error.hpp"
#include "lossnet/names.hpp"

namespace lossnet::cli::server {
namespace {

/// The keys of a study file that are also flags of compare.
constexpr std::array<std::string_view, 19> kComparisonKeys{
    "scale",     "policy",       "link_model",     "seed",      "calls",
    "precision", "precision_on", "floor",          "max_calls", "replications",
    "warmup",    "confidence",   "simultaneous",   "engine",    "estimator",
    "kernel",    "tolerance",    "max_iterations", "method"};
/// Those that are the server's to choose.
constexpr std::array<std::string_view, 5> kServersKeys{"scenarios", "grid", "study", "output",
                                                       "threads"};

std::string shell_word(const std::string& text) {
  constexpr std::string_view kPlain =
      "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-+.,/:";
  if (!text.empty() && text.find_first_not_of(kPlain) == std::string::npos) return text;
  std::string quoted = "'";
  for (const char c : text) quoted += c == '\'' ? std::string("'\\''") : std::string(1, c);
  return quoted + "'";
}

std::string shell_path(const std::string& path) {
  return shell_word(path.starts_with('-') ? "./" + path : path);
}

// JSON spells numbers, strings, booleans and lists of them as TOML does.
std::string setting_line(const std::string& key, const nlohmann::json& value) {
  if (key.empty() || key.find_first_not_of("abcdefghijklmnopqrstuvwxyz_") != std::string::npos ||
      std::ranges::count(kServersKeys, key) > 0) {
    throw InputError(fmt::format("{} is not a setting of a run", nlohmann::json(key).dump()), key);
  }
  const auto plain = [](const nlohmann::json& one) { return one.is_primitive() && !one.is_null(); };
  if (!(value.is_array() ? std::all_of(value.begin(), value.end(), plain) : plain(value))) {
    throw InputError(key + " must be a number, a text, true or false, or a list of them", key);
  }
  return fmt::format("{} = {}\n", key, value.dump());
}

// The text is not the user's, so its name and line are left out of a message.
void check_settings(const std::string& text) {
  try {
    parse_study(text, "settings", ".");
  } catch (const InputError& error) {
    const std::string message = error.what();
    throw InputError(message.substr(message.find(' ') + 1), error.field());
  }
}

}  // namespace

std::string RunRequest::scenario_file() const {
  return fmt::format("{}/{}.toml", kRunInputFolder, name);
}

std::string RunRequest::study_text() const {
  constexpr std::array<std::string_view, 2> kKinds{"compare", "sweep"};
  const bool comparing = find_name("kind of run", kind, kKinds) == 0;
  if (!settings.is_object()) throw InputError("settings must be an object");
  std::string text = fmt::format("scenarios = [{}]\n", nlohmann::json(scenario_file()).dump());
  for (const auto& setting : settings.items()) {
    if (comparing) find_name("setting of a comparison", setting.key(), kComparisonKeys);
    text += setting_line(setting.key(), setting.value());
  }
  check_settings(text);
  const auto is_list = [](const nlohmann::json& value) {
    return value.is_array() ||
           (value.is_string() && value.get<std::string>().find_first_of(",:") != std::string::npos);
  };
  if (comparing && std::any_of(settings.begin(), settings.end(), is_list)) {
    throw InputError("a comparison takes one value for each setting; run a sweep for more");
  }
  return text;
}

std::string RunRequest::command(const std::string& folder) const {
  if (kind == "sweep") {
    return fmt::format("lossnet sweep {} --study {}", shell_path(folder + '/' + kRunStudyFile),
                       shell_path(folder));
  }
  std::string line = "lossnet compare " + shell_path(folder + '/' + scenario_file());
  for (const auto& setting : settings.items()) {
    const nlohmann::json& value = setting.value();
    if (value == false) continue;
    std::string flag = "--" + setting.key();
    std::replace(flag.begin(), flag.end(), '_', '-');
    line += ' ' + shell_word(flag);
    if (value.is_boolean()) continue;
    line += ' ' + shell_word(value.is_string() ? value.get<std::string>() : value.dump());
  }
  return line;
}

std::string report_command(const std::string& folder) {
  return fmt::format("lossnet report {} --output report.html", shell_path(folder));
}

}  // namespace lossnet::cli::server
