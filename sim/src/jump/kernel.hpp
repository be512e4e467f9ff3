// The jump engine's inner loops. They differ in speed and in the networks that they take, never
// in a decision.
#pragma once

#include <cstdint>
#include <memory>

#include "lossnet/simulate.hpp"
#include "src/engine.hpp"
#include "src/jump/call_pool.hpp"

namespace lossnet::sim {

/// What a kernel has yet to read: a random word for each event, and a demand for each arrival.
struct Feed {
  const std::uint64_t* word;
  const std::uint64_t* words_end;
  const std::uint32_t* demand;
  const std::uint32_t* demands_end;  ///< May be read, and holds some demand.
};

/// Holds only tables, so all replications share one.
class JumpKernel {
 public:
  virtual ~JumpKernel() = default;

  /// Runs until the words run out, or a word calls for an arrival and the demands have run out.
  /// That word stays unread.
  virtual void run(NetworkState& state, CallPool& pool, Feed& feed) const = 0;
};

using SharedKernel = std::shared_ptr<const JumpKernel>;

// `uniform` is that of the EventWeights. A kernel that does not take the network is null.

/// Asks the Router about every call. Takes any network.
SharedKernel plain_kernel(bool uniform);

/// Portable code on routes padded to one length. Takes networks without guarantees.
SharedKernel padded_kernel(const Network& network, bool uniform);

/// Keeps the links in vector registers, a byte each. Takes max-residual routing without
/// guarantees on up to 128 links of up to 255 units.
SharedKernel register_kernel(const Network& network, bool uniform, Kernel instructions);

}  // namespace lossnet::sim
