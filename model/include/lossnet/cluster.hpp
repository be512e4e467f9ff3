// Several processes that share one computation.
#pragma once

#include <cstddef>
#include <functional>
#include <stop_token>
#include <string>
#include <string_view>
#include <vector>

namespace lossnet {

/// Numbered tasks whose results are bytes.
struct Tasks {
  std::size_t count = 0;
  int lanes = 1;  ///< The most that this process works on at once, each on a thread.
  /// Runs in the process that the task went to.
  std::function<std::string(std::size_t task)> work{};
  /// Runs in the first process, in any order, and never concurrently.
  std::function<void(std::size_t task, std::string result)> done{};
  std::stop_token stop{};  ///< Once requested in any process, no further task is handed out.
};

/// Every process calls `exchange` and `share` in the same order, from one thread. The program has
/// an implementation on MPI; the libraries need none.
class Cluster {
 public:
  virtual ~Cluster() = default;

  [[nodiscard]] virtual int rank() const = 0;  ///< This process's number, from 0.
  [[nodiscard]] virtual int size() const = 0;

  /// What each process gave, by rank.
  virtual std::vector<std::string> exchange(std::string_view bytes) = 0;

  /// Hands out the tasks in order, as lanes fall free. If `work` or `done` throws, the tasks in
  /// flight are finished and then every process throws; an InputError stays one.
  virtual void share(const Tasks& tasks) = 0;
};

}  // namespace lossnet
