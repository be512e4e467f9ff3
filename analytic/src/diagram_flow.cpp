// The vector kernel of the route diagrams, compiled for each instruction set.
#include <bit>

#include "src/route_diagram.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "src/diagram_flow.cpp"
#include <hwy/foreach_target.h>
// foreach_target.h has to come first.
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace lossnet::analytic::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

using Tag = hn::CappedTag<double, 8>;
using Vector = hn::Vec<Tag>;

HWY_INLINE double* at_offset(double* base, std::size_t bytes) {
  return reinterpret_cast<double*>(reinterpret_cast<char*>(base) + bytes);
}

HWY_INLINE void add_states(const StateLanes& link, std::uint32_t states, Lanes& chance) {
  const Tag tag;
  const std::size_t step = hn::Lanes(tag);
  const double* lanes = link[std::countr_zero(states)].data();
  for (std::size_t i = 0; i < kLanes; i += step) {
    hn::Store(hn::Load(tag, lanes + i), tag, &chance[i]);
  }
  while ((states &= states - 1) != 0) {
    lanes = link[std::countr_zero(states)].data();
    for (std::size_t i = 0; i < kLanes; i += step) {
      hn::Store(hn::Add(hn::Load(tag, &chance[i]), hn::Load(tag, lanes + i)), tag, &chance[i]);
    }
  }
}

void propagate_lanes(const RouteDiagram& diagram, const StateLanes* const* links, Lanes* flow) {
  const Tag tag;
  const std::size_t step = hn::Lanes(tag);

  Lanes* const chances = flow + diagram.nodes;
  Lanes* next = chances;
  for (const RouteDiagram::Test& test : diagram.tests) {
    add_states(*links[test.link], test.states, *next++);
  }

  // A route that can never win has no edge.
  for (std::size_t node = 0; node < diagram.outcomes; ++node) flow[node].fill(0);
  flow[diagram.root].fill(1);

  // A node's sum stays in registers: four vectors of it, or two if those hold every lane.
  constexpr std::size_t kMostVectors = 4;
  const RouteDiagram::Edge* const end = diagram.edges.data() + diagram.edges.size();
  for (std::size_t i = 0; i < kLanes; i += kMostVectors * step) {
    const bool two = 2 * step >= kLanes;
    for (const RouteDiagram::Edge* edge = diagram.edges.data(); edge != end;) {
      const auto part = [&](std::size_t k) HWY_ATTR {
        if (two && k >= 2) return hn::Zero(tag);
        return hn::Mul(hn::Load(tag, at_offset(&(*flow)[i], edge->from) + k * step),
                       hn::Load(tag, at_offset(&(*chances)[i], edge->test) + k * step));
      };
      const std::uint32_t node = edge->to;
      Vector sum0 = part(0);
      Vector sum1 = part(1);
      Vector sum2 = part(2);
      Vector sum3 = part(3);
      while (++edge != end && edge->to == node) {
        sum0 = hn::Add(sum0, part(0));
        sum1 = hn::Add(sum1, part(1));
        sum2 = hn::Add(sum2, part(2));
        sum3 = hn::Add(sum3, part(3));
      }
      double* const to = at_offset(&(*flow)[i], node);
      hn::Store(sum0, tag, to);
      hn::Store(sum1, tag, to + step);
      if (two) continue;
      hn::Store(sum2, tag, to + 2 * step);
      hn::Store(sum3, tag, to + 3 * step);
    }
  }
}

}  // namespace lossnet::analytic::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace lossnet::analytic {

HWY_EXPORT(propagate_lanes);

void propagate(const RouteDiagram& diagram, const StateLanes* const* links, Lanes* flow) {
  HWY_DYNAMIC_DISPATCH(propagate_lanes)(diagram, links, flow);
}

}  // namespace lossnet::analytic
#endif
