#include "src/interrupt.hpp"

#include <unistd.h>

#include <chrono>
#include <csignal>
#include <cstdlib>
#include <memory>
#include <mutex>
#include <optional>
#include <thread>

#include "src/command.hpp"

namespace lossnet::cli {
namespace {

struct InterruptState {
  std::mutex mutex;
  std::stop_source stop;
  bool wanted = false;  ///< Whether a computation watches `stop`.
  std::optional<std::chrono::steady_clock::time_point> first;
  std::filesystem::path litter;

  void on_interrupt() {
    // Wrappers such as timeout(1) pass one interrupt on twice.
    constexpr std::chrono::milliseconds kEcho{100};
    const std::scoped_lock lock(mutex);
    const auto now = std::chrono::steady_clock::now();
    if (wanted) {
      if (!first) first = now;
      stop.request_stop();
      if (now - *first < kEcho) return;
    }
    std::error_code ignored;
    if (!litter.empty()) std::filesystem::remove(litter, ignored);
    std::_Exit(static_cast<int>(Exit::interrupted));
  }
};

// Shared, because the watching thread outlives main().
const std::shared_ptr<InterruptState>& interrupt_state() {
  static const auto state = std::make_shared<InterruptState>();
  return state;
}

}  // namespace

// A thread waits for the signal, since a handler may neither lock nor run stop callbacks.
void watch_for_interrupts() {
  sigset_t signals;
  sigemptyset(&signals);
  sigaddset(&signals, SIGINT);
  sigaddset(&signals, SIGUSR1);
  pthread_sigmask(SIG_BLOCK, &signals, nullptr);
  std::thread([signals, state = interrupt_state()] {
    for (int signal = 0; sigwait(&signals, &signal) == 0;) state->on_interrupt();
  }).detach();
}

std::stop_token stop_on_interrupt() {
  InterruptState& state = *interrupt_state();
  const std::scoped_lock lock(state.mutex);
  state.wanted = true;
  return state.stop.get_token();
}

void interrupt_on_termination() {
  std::signal(SIGTERM, [](int) { kill(getpid(), SIGUSR1); });
}

void request_stop() { interrupt_state()->stop.request_stop(); }

bool stop_requested() { return interrupt_state()->stop.stop_requested(); }

void remove_on_interrupt(const std::filesystem::path& file) {
  InterruptState& state = *interrupt_state();
  const std::scoped_lock lock(state.mutex);
  state.litter = file;
}

}  // namespace lossnet::cli
