#include <algorithm>
#include <limits>
#include <nlohmann/json.hpp>
#include <sstream>

#include "cli/server/routes.hpp"
#include "compare/study/marks.hpp"
#include "lossnet/export.hpp"
#include "lossnet/outage.hpp"
#include "lossnet/scenario_file.hpp"
#include "lossnet/version.hpp"
#include "model/formats/text/text_file.hpp"

namespace lossnet::cli::server {

namespace fs = std::filesystem;

Workspace::Workspace(const fs::path& folder) {
  std::error_code error;
  root_ = fs::canonical(folder, error);
  if (error) throw formats::error_at(folder, 0, "cannot serve the folder: " + error.message());
  if (!fs::is_directory(root_)) throw formats::error_at(folder, 0, "is a file, not a folder");
}

fs::path Workspace::resolve(const std::string& relative) const {
  constexpr std::size_t kLongestPath = 1024;
  if (relative.size() > kLongestPath || relative.find('\0') != std::string::npos) {
    throw InputError("the path is too long, or holds a NUL character");
  }
  // One answer for all, so that it tells nothing of what lies outside.
  const auto outside = [] {
    return Refusal(403, "outside", "the path must lead to a place within the served folder");
  };
  const fs::path steps(relative);
  if (steps.is_absolute()) throw outside();
  fs::path place = root_;
  for (const fs::path& step : steps) {
    if (step == "..") throw outside();
    if (step == "." || step.empty()) continue;
    place /= step;
    std::error_code error;
    if (!fs::is_symlink(place, error)) continue;
    place = fs::canonical(place, error);
    const auto differing = std::mismatch(root_.begin(), root_.end(), place.begin(), place.end());
    if (error || differing.first != root_.end()) throw outside();
  }
  return place;
}

fs::path Workspace::place_of(const std::string& relative) const {
  if (relative.empty()) return root_ / kUnsavedName;
  static_cast<void>(resolve(relative));
  // As on the command line, `file` keys start beside a symbolic link, not beside its target.
  return root_ / relative;
}

Scenario Workspace::parse(const std::string& text, const std::string& relative,
                          double scale) const {
  return parse_scenario(text, place_of(relative), {.scale = scale, .folder = root_});
}

Scenario Workspace::scenario_in(const nlohmann::json& body) const {
  const std::string text = text_member(body, "text");
  const std::string path = optional_text(body, "path").value_or("");
  return with_requested_outage(parse(text, path, optional_number(body, "scale").value_or(1)), body);
}

Scenario with_requested_outage(const Scenario& scenario, const nlohmann::json& body) {
  const auto down = body.find("down");
  if (down == body.end() || down->is_null()) return scenario;
  const auto is_position = [](const nlohmann::json& item) {
    return item.is_number_integer() && item >= 0 && item <= std::numeric_limits<LinkId>::max();
  };
  if (!down->is_array() || !std::all_of(down->begin(), down->end(), is_position)) {
    throw InputError(R"(the request's "down" must be a list of links' positions, from 0)", "down");
  }
  return down->empty() ? scenario : with_links_down(scenario, down->get<std::vector<LinkId>>());
}

std::string scenario_digest(const Scenario& scenario) {
  ScenarioSpec spec = scenario.spec();
  for (Node& node : spec.nodes) {
    node.x.reset();
    node.y.reset();
  }
  std::ostringstream text;
  text << version() << '\n';
  write_scenario(text, spec);
  return hash_of(text.str());
}

}  // namespace lossnet::cli::server
