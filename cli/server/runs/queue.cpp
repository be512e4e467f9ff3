// The queue of runs and its routes; docs/server-runs.md describes them.
#include <fmt/format.h>

#include <algorithm>
#include <condition_variable>
#include <cstddef>
#include <functional>
#include <list>
#include <map>
#include <memory>
#include <mutex>
#include <nlohmann/json.hpp>
#include <optional>
#include <sstream>
#include <string>
#include <thread>
#include <tuple>

#include "cli/server/routes.hpp"
#include "cli/server/runs/runs.hpp"
#include "lossnet/sweep.hpp"
#include "lossnet/version.hpp"

namespace lossnet::cli::server {
namespace {

auto job_named(auto& jobs, const std::string& id) {
  return std::find_if(jobs.begin(), jobs.end(), [&](const auto& job) { return job.id == id; });
}

nlohmann::json live_estimates(const SweepPoint& point, bool done) {
  const SimulationResult& simulation = point.comparison.simulation;
  const auto interval = [](const BlockingEstimate& estimate) {
    return nlohmann::json{{"blocking", estimate.blocking},
                          {"low", estimate.low},
                          {"high", estimate.high},
                          {"evidence", std::string(name_of(estimate.evidence))}};
  };
  nlohmann::json json{{"number", point.number}, {"done", done}};
  for (const auto& [name, value] : point.settings) json["settings"][name] = value;
  if (simulation.classes.empty()) return json;  // a study without simulation
  json["calls"] = simulation.calls;
  json["estimator"] = std::string(name_of(simulation.estimator));
  json["changed_estimator"] = simulation.changed_estimator;
  json["confidence"] = simulation.confidence;
  json["network"] = interval(simulation.network);
  for (std::size_t s = 0; s < simulation.classes.size(); ++s) {
    json["classes"][s] = interval(simulation.classes[s]);
    json["classes"][s]["class"] = point.scenario.spec().classes[s].name;
  }
  return json;
}

/// Runs studies one at a time, on a thread of its own. Destroying it stops them.
class RunQueue {
 public:
  static constexpr std::size_t kMostRuns = 8;  ///< The running one included.

  struct Status {
    enum class State { queued, running, failed };
    State state = State::queued;
    double fraction = 0;  ///< Of the points that were left at the start.
    std::size_t finished = 0;
    std::map<std::size_t, nlohmann::json> points{};  ///< The latest estimates, by point.
    std::string error{};
  };

  explicit RunQueue(int threads)
      : threads_(threads), worker_([this](const std::stop_token& closing) { work(closing); }) {}

  /// Throws Refusal if no more can be added.
  void require_room() const {
    const std::lock_guard lock(mutex_);
    if (jobs_.size() < kMostRuns) return;
    throw Refusal(429, "busy",
                  fmt::format("{} runs are under way or waiting. Cancel one, or wait.", kMostRuns));
  }

  /// `study` is called when its turn comes. Does nothing if this id is queued or running.
  void add(const std::string& id, std::function<Study()> study) {
    const std::lock_guard lock(mutex_);
    if (job_named(jobs_, id) != jobs_.end()) return;
    failures_.erase(id);
    jobs_.push_back({id, std::move(study)});
    added_.notify_one();
  }

  /// A running study ends soon after.
  void cancel(const std::string& id) {
    std::unique_lock lock(mutex_);
    const auto job = job_named(jobs_, id);
    if (job == jobs_.end()) return;
    std::stop_source stop = job->stop;
    if (job->status.state == Status::State::queued) jobs_.erase(job);
    lock.unlock();
    stop.request_stop();
  }

  /// None once it has ended, unless it failed.
  [[nodiscard]] std::optional<Status> status(const std::string& id) const {
    const std::lock_guard lock(mutex_);
    if (const auto job = job_named(jobs_, id); job != jobs_.end()) return job->status;
    const auto failure = failures_.find(id);
    if (failure == failures_.end()) return std::nullopt;
    return Status{.state = Status::State::failed, .error = failure->second};
  }

 private:
  struct Job {
    std::string id;
    std::function<Study()> study;
    Status status{};
    std::stop_source stop{};
  };

  void work(const std::stop_token& closing) {
    std::unique_lock lock(mutex_);
    while (added_.wait(lock, closing, [&] { return !jobs_.empty(); }) &&
           !closing.stop_requested()) {
      Job& job = jobs_.front();
      job.status.state = Status::State::running;
      lock.unlock();
      std::optional<std::string> failure;
      try {
        const std::stop_callback relay(closing, [&] { job.stop.request_stop(); });
        run(job);
      } catch (const std::exception& error) {
        failure = error.what();
      }
      lock.lock();
      if (failure) failures_[job.id] = *failure;
      jobs_.pop_front();
    }
  }

  void run(Job& job) {
    const auto advance = [&](const Progress& progress) {
      const std::lock_guard lock(mutex_);
      job.status.fraction = progress.fraction;
    };
    sweep(job.study(), {threads_, job.stop.get_token(), advance},
          {.point = [&](const SweepPoint& point) { show(job, point, true); },
           .interim = [&](const SweepPoint& point) { show(job, point, false); }});
  }

  void show(Job& job, const SweepPoint& point, bool done) {
    constexpr std::size_t kMostShown = 300;
    nlohmann::json estimates = live_estimates(point, done);
    const std::lock_guard lock(mutex_);
    Status& status = job.status;
    status.finished += done ? 1 : 0;
    status.points[point.number] = std::move(estimates);
    if (status.points.size() > kMostShown) status.points.erase(status.points.begin());
  }

  const int threads_;
  mutable std::mutex mutex_;
  std::condition_variable_any added_;
  std::list<Job> jobs_;  ///< Only the first can be running.
  std::map<std::string, std::string> failures_;
  std::jthread worker_;
};

class Runs {
 public:
  using Json = nlohmann::json;

  Runs(Workspace workspace, int threads) : workspace_(std::move(workspace)), queue_(threads) {}

  Json start(const Request& request) {
    const Json& body = request.body;
    const std::string path = optional_text(body, "path").value_or("");
    const std::string name = std::filesystem::path(path).stem().string();
    const RunRequest asked{text_member(body, "kind"), name.empty() ? "untitled" : name,
                           body.value("settings", Json::object())};
    const std::lock_guard lock(admission_);
    queue_.require_room();
    return enqueue({workspace_, make_run_folder(workspace_, asked, body)});
  }

  Json resume(const Request& request) {
    const RunFolder folder = folder_in(request);
    if (!folder.request) {
      throw Refusal(409, "foreign",
                    "The command line started this sweep. Repeat that command to resume it.");
    }
    const std::lock_guard lock(admission_);
    queue_.require_room();
    if (folder.is_of_other_version()) {
      // No point of another version is reused, so a finished run would be repeated whole.
      const SweepSize size = size_of(folder, false);
      if (size.stored == size.points) return describe(folder.id);
      folder.plan_anew(workspace_);
      size_of(folder_in(request), false);  // it is not counted again while it runs
    }
    return enqueue(folder);
  }

  Json cancel(const Request& request) {
    const RunFolder folder = folder_in(request);
    queue_.cancel(folder.id);
    return describe(folder.id);
  }

  Json one(const Request& request) { return describe(folder_in(request).id); }

  Json list(const Request& /*request*/) {
    Json runs = Json::array();
    for (const std::string& id : find_run_folders(workspace_)) {
      try {
        runs.push_back(describe(id));
        runs.back().erase("points");
      } catch (const std::runtime_error& error) {
        runs.push_back({{"id", id}, {"state", "failed"}, {"error", error.what()}, {"started", 0}});
      }
    }
    std::sort(runs.begin(), runs.end(), [](const Json& a, const Json& b) {
      return std::tie(a["started"], a["id"]) > std::tie(b["started"], b["id"]);
    });
    return {{"runs", std::move(runs)}};
  }

  [[nodiscard]] std::string result(const Request& request) const {
    const RunFolder folder = folder_in(request);
    const Sweep stored = load_sweep(folder.path);
    if (stored.size() == 0) throw Refusal(409, "unfinished", "This run has no result yet.");
    std::ostringstream json;
    if (folder.request && folder.request->kind == "compare") {
      const SweepPoint point = stored.point(0);
      write_results(json, point.scenario, point.comparison, {Format::json});
      if (stored.version() != version()) {
        Json earlier = Json::parse(json.str());
        earlier["version"] = stored.version();
        earlier["warnings"].push_back(warnings_of(stored).front());
        return json_text(earlier);
      }
    } else {
      write_results(json, stored, {Format::json});
    }
    return std::move(json).str();
  }

 private:
  struct Counted {
    std::string fingerprint;
    SweepSize size;
  };

  [[nodiscard]] RunFolder folder_in(const Request& request) const {
    return {workspace_, query_value(request, "id")};
  }

  // The folder is checked again when its turn comes.
  Json enqueue(const RunFolder& folder) {
    queue_.add(folder.id,
               [this, id = folder.id] { return RunFolder(workspace_, id).study(workspace_); });
    return describe(folder.id);
  }

  // Counting reads the whole study, so it is repeated only after a change, and not during a run.
  SweepSize size_of(const RunFolder& folder, bool under_way) {
    std::unique_lock lock(counted_mutex_);
    const auto known = counted_.find(folder.id);
    if (known != counted_.end() && (under_way || known->second.fingerprint == folder.fingerprint)) {
      return known->second.size;
    }
    lock.unlock();
    const Sweep stored = load_sweep(folder.path);
    lock.lock();
    return (counted_[folder.id] = {folder.fingerprint, {stored.planned(), stored.size()}}).size;
  }

  // The queue is asked before the folder is read, or a run that ends between would seem unfinished.
  Json describe(const std::string& id) {
    using State = RunQueue::Status::State;
    const std::optional<RunQueue::Status> status = queue_.status(id);
    const bool under_way = status && status->state != State::failed;
    const RunFolder folder(workspace_, id);
    const SweepSize size = size_of(folder, under_way);
    const std::optional<RunRequest>& request = folder.request;
    Json run{{"id", id},
             {"kind", request ? request->kind : "sweep"},
             {"command", request ? request->command(id) : report_command(id)},
             {"started", folder.started},
             {"planned", size.points},
             {"finished", size.stored},
             {"state", size.stored == size.points ? "done" : "unfinished"}};
    if (request) run["settings"] = request->settings;
    if (request && !request->digest.empty()) run["digest"] = request->digest;
    if (request && !request->outage.empty()) run["outage"] = request->outage;
    if (under_way) {
      const double before = static_cast<double>(size.stored) / static_cast<double>(size.points);
      run["state"] = status->state == State::queued ? "queued" : "running";
      run["finished"] = std::max(size.stored, status->finished);
      run["fraction"] = before + (1 - before) * status->fraction;
      run["points"] = Json::array();
      for (const auto& point : status->points) run["points"].push_back(point.second);
    } else if (status && size.stored < size.points) {
      run["state"] = "failed";
      run["error"] = status->error;
    }
    return run;
  }

  const Workspace workspace_;
  std::mutex admission_;  ///< Held from finding room in the queue until it is taken.
  std::mutex counted_mutex_;
  std::map<std::string, Counted> counted_;
  RunQueue queue_;  ///< Last, so that its work ends first.
};

}  // namespace

std::vector<Route> run_routes(const Workspace& workspace, int threads) {
  const auto runs = std::make_shared<Runs>(workspace, threads);
  const auto by = [&](auto member) {
    return [runs, member](const Request& request) { return json_text(((*runs).*member)(request)); };
  };
  return {
      {"POST", "/api/runs", by(&Runs::start)},
      {"GET", "/api/runs", by(&Runs::list)},
      {"GET", "/api/run", by(&Runs::one)},
      {"DELETE", "/api/run", by(&Runs::cancel)},
      {"POST", "/api/run/resume", by(&Runs::resume)},
      {"GET", "/api/run/result", [runs](const Request& request) { return runs->result(request); }}};
}

}  // namespace lossnet::cli::server
