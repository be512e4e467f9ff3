#include "src/jump/kernel.hpp"

namespace lossnet::sim {
namespace {

template <class Clock>
class PlainKernel final : public JumpKernel {
 public:
  void run(NetworkState& state, CallPool& pool, Feed& feed) const override {
    Clock clock(pool);
    for (; feed.word != feed.words_end; ++feed.word) {
      if (!clock.arrives(*feed.word)) {
        state.occupancy.release(clock.pop());
      } else if (feed.demand == feed.demands_end) {
        break;
      } else if (const std::optional<Call> call = state.route(*feed.demand++)) {
        state.occupancy.take(*call);
        clock.push(*call);
      }
    }
  }
};

}  // namespace

SharedKernel plain_kernel(bool uniform) {
  if (uniform) return std::make_shared<PlainKernel<UniformClock>>();
  return std::make_shared<PlainKernel<GroupedClock>>();
}

}  // namespace lossnet::sim
