#pragma once

#include "src/engine.hpp"

namespace lossnet::sim {

/// The engine with a future-event list.
EventLoopFactory calendar_engine();

}  // namespace lossnet::sim
