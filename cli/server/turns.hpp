#pragma once

#include <algorithm>
#include <condition_variable>
#include <cstddef>
#include <list>
#include <mutex>
#include <stop_token>
#include <string>
#include <utility>

#include "cli/server/routes.hpp"

namespace lossnet::cli::server {

/// Bounds how many requests of one kind are at work, and lets a client have only one.
class Turns {
  struct Holder {
    std::string client;
    std::stop_source stop{};
  };

 public:
  /// `work` names the requests in a refusal, as "solves" does.
  Turns(std::size_t limit, std::string work) : limit_(limit), work_(std::move(work)) {}

  /// Stops the turns of `client`, unless that is empty.
  void stop(const std::string& client) {
    const std::scoped_lock lock(mutex_);
    for (Holder& holder : holders_) {
      if (!client.empty() && holder.client == client) holder.stop.request_stop();
    }
  }

  /// The right to work, for as long as it lives.
  class Turn {
   public:
    /// Stops the older turns of `client`, unless that is empty, and waits until they have ended
    /// or this one is stopped too. Throws Refusal if all turns are taken.
    explicit Turn(Turns& turns, const std::string& client = {}) : turns_(turns) {
      const auto is_own = [&](const Holder& other) {
        return !client.empty() && other.client == client;
      };
      std::unique_lock lock(turns.mutex_);
      std::size_t taken = 0;
      for (Holder& other : turns.holders_) {
        if (is_own(other)) other.stop.request_stop();
        // A stopped turn is not counted, since the one that waits for it is.
        if (!other.stop.stop_requested()) ++taken;
      }
      if (taken >= turns.limit_) {
        throw Refusal(429, "busy",
                      "the server is busy with other " + turns.work_ + "; try again soon");
      }
      holder_ = turns.holders_.insert(turns.holders_.end(), {client});
      turns.ended_.wait(lock, holder_->stop.get_token(),
                        [&] { return std::none_of(turns.holders_.begin(), holder_, is_own); });
    }

    Turn(const Turn&) = delete;
    Turn& operator=(const Turn&) = delete;
    ~Turn() {
      const std::scoped_lock lock(turns_.mutex_);
      turns_.holders_.erase(holder_);
      turns_.ended_.notify_all();
    }

    [[nodiscard]] std::stop_source& stop() const { return holder_->stop; }

   private:
    Turns& turns_;
    std::list<Holder>::iterator holder_;
  };

 private:
  std::size_t limit_;
  std::string work_;
  std::mutex mutex_;
  std::condition_variable_any ended_;
  std::list<Holder> holders_;  ///< Oldest first.
};

}  // namespace lossnet::cli::server
