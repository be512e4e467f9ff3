// The sizes past which the solvers refuse a scenario. docs/methods.md states them.
#pragma once

#include <cstddef>

namespace lossnet::analytic {

/// The units of one link.
constexpr int kMaxLinkUnits = 10'000'000;
/// The levels of free capacity that a route model keeps, over all links.
constexpr std::size_t kMaxLevels = 20'000'000;
/// The nodes of one pair's diagram before equal ones merge, for each 64 of its routes.
constexpr std::size_t kMaxDiagramNodes = 2'000'000;
/// The edges of all diagrams together.
constexpr std::size_t kMaxDiagramEdges = 50'000'000;

}  // namespace lossnet::analytic
