#include "thread_cluster.hpp"

#include <algorithm>
#include <condition_variable>
#include <exception>
#include <mutex>
#include <stdexcept>
#include <thread>

namespace lossnet::testing {
namespace {

struct Meeting {
  std::mutex mutex;
  std::condition_variable changed;
  std::vector<std::string> given;
  std::vector<std::string> gathered;
  int present = 0;
  int exchanges = 0;
  bool one_left = false;
  std::exception_ptr failure;
};

class ThreadRank : public Cluster {
 public:
  ThreadRank(Meeting& meeting, int rank) : meeting_(meeting), rank_(rank) {}

  [[nodiscard]] int rank() const override { return rank_; }
  [[nodiscard]] int size() const override { return static_cast<int>(meeting_.given.size()); }

  std::vector<std::string> exchange(std::string_view bytes) override {
    std::unique_lock lock(meeting_.mutex);
    meeting_.given[rank_] = bytes;
    const int before = meeting_.exchanges;
    if (++meeting_.present == size()) {
      meeting_.gathered = meeting_.given;
      meeting_.present = 0;
      ++meeting_.exchanges;
      meeting_.changed.notify_all();
    }
    meeting_.changed.wait(lock, [&] { return meeting_.exchanges > before || meeting_.one_left; });
    if (meeting_.exchanges == before) throw std::logic_error("a rank missed an exchange");
    return meeting_.gathered;
  }

  // Ranks take tasks in turn, and the results come in backwards.
  void share(const Tasks& tasks) override {
    for (std::size_t first = 0; first < tasks.count; first += size()) {
      const std::size_t task = first + rank_;
      const bool idle = task >= tasks.count || tasks.stop.stop_requested();
      const std::vector<std::string> all = exchange(idle ? "" : '+' + tasks.work(task));
      for (int r = size() - 1; r >= 0; --r) {
        if (rank_ == 0 && !all[r].empty()) tasks.done(first + r, all[r].substr(1));
      }
      if (std::find(all.begin(), all.end(), "") != all.end()) return;
    }
  }

 private:
  Meeting& meeting_;
  int rank_;
};

}  // namespace

int run_on_ranks(int size, const std::function<void(Cluster&)>& rank) {
  Meeting meeting;
  meeting.given.resize(size);
  const auto run = [&](int number) {
    std::exception_ptr failure;
    try {
      ThreadRank cluster(meeting, number);
      rank(cluster);
    } catch (...) {
      failure = std::current_exception();
    }
    const std::scoped_lock lock(meeting.mutex);
    if (!meeting.failure) meeting.failure = failure;
    meeting.one_left = true;
    meeting.changed.notify_all();
  };
  std::vector<std::jthread> threads;
  threads.reserve(size);
  for (int number = 0; number < size; ++number) threads.emplace_back(run, number);
  threads.clear();
  if (meeting.failure) std::rethrow_exception(meeting.failure);
  return meeting.exchanges;
}

}  // namespace lossnet::testing
