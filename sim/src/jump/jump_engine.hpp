#pragma once

#include "lossnet/simulate.hpp"
#include "src/engine.hpp"

namespace lossnet::sim {

/// Whether the jump chain can stand for the network's traffic.
bool jump_engine_suits(const Network& network);

/// The jump engine, on the fastest inner loop that `kernel` allows and that takes the network.
EventLoopFactory jump_engine(const Network& network, Kernel kernel);

}  // namespace lossnet::sim
