#include "src/calendar_engine.hpp"

#include <boost/random/exponential_distribution.hpp>

#include "src/calendar.hpp"

namespace lossnet::sim {
namespace {

class CalendarLoop final : public EventLoop {
 public:
  CalendarLoop(NetworkState& state, const Xoshiro& random)
      : state_(state), random_(random), mean_gap_(1 / state.network.rate) {}

  void hold(Call call) override {
    const Network& network = state_.network;
    const double mean = network.group_holding[network.classes[call.traffic_class].group];
    calendar_.push(now_ + mean * exponential_(random_), call);
  }

  void offer(std::span<const std::uint32_t> demands) override {
    for (const std::uint32_t demand : demands) {
      if (const std::optional<Call> call = state_.route(demand)) {
        state_.occupancy.take(*call);
        hold(*call);
      }
      now_ += mean_gap_ * exponential_(random_);
      while (calendar_.next_time() <= now_) state_.occupancy.release(calendar_.pop());
    }
    keep_clock_small();
  }

 private:
  // A clock that grew without bound would round short holding times away.
  void keep_clock_small() {
    if (now_ < mean_gap_ * static_cast<double>(4096 + 16 * calendar_.size())) return;
    calendar_.shift(-now_);
    now_ = 0;
  }

  NetworkState& state_;
  Xoshiro random_;
  boost::random::exponential_distribution<double> exponential_;
  double mean_gap_;
  double now_ = 0;  ///< The time of the next arrival.
  Calendar calendar_;
};

}  // namespace

EventLoopFactory calendar_engine() {
  return [](NetworkState& state, std::uint64_t seed, std::uint32_t replication) {
    return std::make_unique<CalendarLoop>(state, Xoshiro(seed, replication, Stream::events));
  };
}

}  // namespace lossnet::sim
