// The vector kernel of the route diagrams, compiled for each instruction set.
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

HWY_INLINE Vector add_flow(Vector sum, Vector keep, const double* from, const double* chance,
                           double* to, std::size_t i) {
  const Tag tag;
  sum = hn::Add(hn::And(sum, keep), hn::Mul(hn::Load(tag, from + i), hn::Load(tag, chance + i)));
  hn::Store(sum, tag, to + i);
  return sum;
}

void propagate_lanes(const RouteDiagram& diagram, const StateLanes* const* links, Lanes* flow) {
  const Tag tag;
  const hn::RebindToSigned<Tag> bits;
  const std::size_t step = hn::Lanes(tag);

  Lanes* const chances = flow + diagram.nodes;
  for (std::size_t t = 0; t < diagram.tests.size(); ++t) {
    const RouteDiagram::Test test = diagram.tests[t];
    for (std::size_t i = 0; i < kLanes; i += step) {
      auto sum = hn::Zero(tag);
      for (std::size_t state = 0; state < kLinkStates; ++state) {
        if ((test.states >> state & 1U) == 0) continue;
        sum = hn::Add(sum, hn::Load(tag, &(*links[test.link])[state][i]));
      }
      hn::Store(sum, tag, &chances[t][i]);
    }
  }

  // A route that can never win has no edge.
  for (std::size_t node = 0; node < diagram.outcomes; ++node) flow[node].fill(0);
  flow[diagram.root].fill(1);

  // A node's sum stays in registers, and a mask restarts it: in-degrees defeat branch prediction.
  constexpr std::size_t kMostVectors = 4;
  for (std::size_t i = 0; i < kLanes; i += kMostVectors * step) {
    auto sum0 = hn::Zero(tag);
    auto sum1 = sum0;
    auto sum2 = sum0;
    auto sum3 = sum0;
    std::uint32_t last = diagram.root;
    for (const RouteDiagram::Edge edge : diagram.edges) {
      const Vector keep = hn::BitCast(tag, hn::Set(bits, -std::int64_t{edge.to == last}));
      last = edge.to;
      const double* const from = &flow[edge.from][i];
      const double* const chance = &chances[edge.test][i];
      double* const to = &flow[edge.to][i];
      sum0 = add_flow(sum0, keep, from, chance, to, 0);
      sum1 = add_flow(sum1, keep, from, chance, to, step);
      if (2 * step >= kLanes) continue;
      sum2 = add_flow(sum2, keep, from, chance, to, 2 * step);
      sum3 = add_flow(sum3, keep, from, chance, to, 3 * step);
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
