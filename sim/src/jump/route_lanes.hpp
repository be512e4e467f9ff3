#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "src/network.hpp"

namespace lossnet::sim {

/// Each pair's routes laid out for 32-byte vectors: side by side, hop by hop, a byte for a link.
/// A chunk holds `lanes` routes in `depth` vectors, and a vector holds 32 / lanes of their hops.
/// A last chunk that is not full repeats the last route, which loses every tie.
struct RouteLanes {
  static constexpr std::uint32_t kBytes = 32;
  static constexpr std::uint32_t kMostLinks = 128;
  static constexpr std::uint8_t kNoLink = 0xff;  ///< After a route's end.

  struct alignas(kBytes) Vector {
    std::array<std::uint8_t, kBytes> links;
  };

  explicit RouteLanes(const Network& network);

  std::uint32_t blocks;  ///< The vectors that hold one byte for every link.
  std::uint32_t lanes = kBytes;
  std::uint32_t depth = 0;
  std::vector<Vector> vectors;
  std::vector<std::uint32_t> first_vector;  ///< By demand.
  std::vector<std::uint8_t> link_bits;      ///< By route, a bit for each link of the blocks.
};

}  // namespace lossnet::sim
