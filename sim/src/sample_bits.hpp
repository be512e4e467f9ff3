// The state estimator's inner loops. A batch of sampled states is kept as one bit for each sample,
// so that a few vector instructions ask a route about all of them at once.
#pragma once

#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>

#include "src/network.hpp"

namespace lossnet::sim {

/// A set of samples.
struct alignas(64) SampleBits {
  static constexpr std::uint32_t kWordBits = 32;
  static constexpr std::uint32_t kSamples = 512;

  [[nodiscard]] std::uint64_t count() const {
    std::uint64_t total = 0;
    for (const std::uint64_t word : words) total += static_cast<std::uint64_t>(std::popcount(word));
    return total;
  }
  [[nodiscard]] bool any() const {
    std::uint64_t all = 0;
    for (const std::uint64_t word : words) all |= word;
    return all != 0;
  }
  SampleBits& operator|=(const SampleBits& other) {
    for (std::size_t i = 0; i < words.size(); ++i) words[i] |= other.words[i];
    return *this;
  }
  SampleBits& operator&=(const SampleBits& other) {
    for (std::size_t i = 0; i < words.size(); ++i) words[i] &= other.words[i];
    return *this;
  }

  std::array<std::uint64_t, kSamples / 64> words{};
};

/// By link, the samples in which it would refuse a class on a first and on an alternate route.
struct ClassRefusals {
  const SampleBits* first;
  const SampleBits* alternate;
};

[[gnu::always_inline]] inline SampleBits route_refusals(const Network& network, std::uint32_t route,
                                                        const SampleBits* by_link) {
  SampleBits refusals;
  for (const std::uint32_t link : network.links_of(route)) refusals |= by_link[link];
  return refusals;
}

/// What a batch adds to Tally::refused for one demand, whose sticky alternate is `sticky`.
[[gnu::always_inline]] inline std::uint64_t refused_samples(const Network& network,
                                                            const Source& source,
                                                            ClassRefusals links,
                                                            std::uint32_t sticky) {
  const std::uint32_t first = source.first.route;
  SampleBits blocked = route_refusals(network, first, links.first);
  if (source.routes == 1) return blocked.count();
  if (network.policy == Policy::sticky_random) {
    return (blocked &= route_refusals(network, first + sticky, links.alternate)).count();
  }
  if (network.policy == Policy::random_alternate) {
    std::uint64_t failures = 0;
    for (std::uint32_t m = 1; m < source.routes; ++m) {
      failures += (route_refusals(network, first + m, links.alternate) &= blocked).count();
    }
    return failures;
  }
  for (std::uint32_t m = 1; m < source.routes; ++m) {
    if (!blocked.any()) return 0;
    blocked &= route_refusals(network, first + m, links.alternate);
  }
  return blocked.count();
}

}  // namespace lossnet::sim
