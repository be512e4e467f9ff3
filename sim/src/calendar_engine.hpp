#pragma once

#include "src/engine.hpp"

namespace lossnet::sim {

/// The engine with a future-event list. The demands that it is offered, which may be kNoCall, come
/// as a Poisson stream of this rate.
EventLoopFactory calendar_engine(double epoch_rate);

}  // namespace lossnet::sim
