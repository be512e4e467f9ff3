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

void propagate_lanes(const RouteDiagram& diagram, const StateLanes* const* links, Lanes* flow) {
  const hn::CappedTag<double, 8> tag;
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

  for (std::size_t node = 0; node < diagram.nodes; ++node) {
    const auto start = hn::Set(tag, node == diagram.root ? 1.0 : 0.0);
    for (std::size_t i = 0; i < kLanes; i += step) hn::Store(start, tag, &flow[node][i]);
  }
  for (const RouteDiagram::Edge edge : diagram.edges) {
    for (std::size_t i = 0; i < kLanes; i += step) {
      const auto part =
          hn::Mul(hn::Load(tag, &flow[edge.from][i]), hn::Load(tag, &chances[edge.test][i]));
      hn::Store(hn::Add(hn::Load(tag, &flow[edge.to][i]), part), tag, &flow[edge.to][i]);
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
