// The server's routes. Each is a function from a request to JSON, and only http.cpp knows HTTP.
#pragma once

#include <filesystem>
#include <functional>
#include <map>
#include <nlohmann/json_fwd.hpp>
#include <optional>
#include <stdexcept>
#include <stop_token>
#include <string>
#include <vector>

#include "lossnet/scenario.hpp"

namespace lossnet::cli::server {

/// What messages call a scenario that has no path yet.
constexpr const char* kUnsavedName = "scenario.toml";

/// The folder that is served. Every path that a request names goes through it.
class Workspace {
 public:
  /// Throws InputError unless `folder` is one.
  explicit Workspace(const std::filesystem::path& folder);

  [[nodiscard]] const std::filesystem::path& root() const { return root_; }

  /// Where a relative path leads, with symbolic links followed; it need not exist. Throws Refusal
  /// if it has "..", or if that or any step on the way is outside the folder.
  [[nodiscard]] std::filesystem::path resolve(const std::string& relative) const;

  /// The name under which a scenario at `relative` is read. Throws Refusal as `resolve` does.
  [[nodiscard]] std::filesystem::path place_of(const std::string& relative) const;

  /// The scenario that `text` would be at `relative`, which may be empty. Its `file` keys are
  /// confined to the folder. Throws InputError.
  [[nodiscard]] Scenario parse(const std::string& text, const std::string& relative,
                               double scale = 1) const;

  /// The scenario of a request's `text`, `path`, `scale` and `down`. Throws InputError.
  [[nodiscard]] Scenario scenario_in(const nlohmann::json& body) const;

 private:
  std::filesystem::path root_;
};

/// The scenario with the links of a request's `down` out of service. Throws InputError.
Scenario with_requested_outage(const Scenario& scenario, const nlohmann::json& body);

/// Scenarios with one digest have the same blocking. Where nodes are drawn is left out of it.
std::string scenario_digest(const Scenario& scenario);

struct Request {
  const std::map<std::string, std::string>& query;
  const nlohmann::json& body;  ///< An object; empty if the request had none.
};

/// Any other exception is an answer too: 400 for InputError or a mistyped member, else 500.
struct Refusal : std::runtime_error {
  Refusal(int http_status, std::string cause, const std::string& message)
      : std::runtime_error(message), status(http_status), code(std::move(cause)) {}

  int status;
  std::string code;
  std::vector<std::string> comments;  ///< Those that a refused save would have dropped.
};

struct Route {
  std::string method;
  std::string path;
  std::function<std::string(const Request&)> answer;  ///< Called concurrently.
};

std::vector<Route> file_routes(const Workspace& workspace);
std::vector<Route> compute_routes(const Workspace& workspace, int threads);
/// They own the queue of runs, which stops its work when the last of them is destroyed.
std::vector<Route> run_routes(const Workspace& workspace, int threads);
/// They own the searches for designs, in the same way.
std::vector<Route> design_routes(const Workspace& workspace, int threads);

/// A member of a request that is missing or mistyped is an InputError.
std::string query_value(const Request& request, const std::string& name);

std::string text_member(const nlohmann::json& object, const std::string& name);

/// These take null for absent.
std::optional<std::string> optional_text(const nlohmann::json& object, const std::string& name);
std::optional<double> optional_number(const nlohmann::json& object, const std::string& name);
std::optional<bool> optional_flag(const nlohmann::json& object, const std::string& name);

/// Bytes that are not UTF-8, as a file's name may have, become U+FFFD.
std::string json_text(const nlohmann::json& value);

struct Answer {
  int status = 200;
  std::string json;
};

Answer refusal_answer(const Refusal& refusal);

/// Every failure becomes an answer, whose message names files from `root`.
Answer call_route(const Route& route, const std::map<std::string, std::string>& query,
                  const std::string& body, const std::filesystem::path& root);

/// Serves the page and the routes on 127.0.0.1 until `stop`; port 0 takes a free one. Once it
/// listens, `announce` gets the page's address with its token. Throws InputError if the port
/// cannot be had.
void serve_http(int port, const std::vector<Route>& routes, const std::filesystem::path& root,
                const std::stop_token& stop,
                const std::function<void(const std::string&)>& announce);

}  // namespace lossnet::cli::server
