#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

#include "lossnet/scenario_spec.hpp"

namespace lossnet {

/// A loop-free route's links, in order from the demand's source.
using Route = std::span<const LinkId>;

/// A pair's routes in order of preference: a view that lives as long as its Scenario.
class RouteList {
 public:
  /// Route m is links[starts[m]] up to links[starts[m + 1]].
  RouteList(const LinkId* links, std::span<const std::uint32_t> starts)
      : links_(links), starts_(starts) {}

  [[nodiscard]] std::size_t size() const { return starts_.size() - 1; }
  [[nodiscard]] bool empty() const { return size() == 0; }
  Route operator[](std::size_t m) const { return {links_ + starts_[m], links_ + starts_[m + 1]}; }

 private:
  const LinkId* links_;
  std::span<const std::uint32_t> starts_;
};

}  // namespace lossnet
