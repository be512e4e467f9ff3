// The vector kernels of the route diagrams and of their sampled stand-in, compiled for each
// instruction set.
#include <bit>
#include <limits>

#include "analytic/routes/diagram/route_diagram.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "analytic/routes/diagram/diagram_flow.cpp"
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

void find_tests_lanes(std::span<const RouteDiagram::Test> tests, const StateLanes* const* links,
                      Lanes* chances) {
  for (const RouteDiagram::Test& test : tests)
    add_states(*links[test.link], test.states, *chances++);
}

void propagate_lanes(const RouteDiagram& diagram, const StateLanes* const* links, Lanes* flow) {
  const Tag tag;
  const std::size_t step = hn::Lanes(tag);

  Lanes* const chances = flow + diagram.nodes;
  find_tests_lanes(diagram.tests, links, chances);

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

void sum_products_lanes(std::span<const Product> terms, Lanes* values) {
  const Tag tag;
  const std::size_t step = hn::Lanes(tag);
  const Product* const end = terms.data() + terms.size();
  for (std::size_t i = 0; i < kLanes; i += 4 * step) {
    const bool two = 2 * step >= kLanes;
    double* const base = &(*values)[i];
    for (const Product* term = terms.data(); term != end;) {
      const auto part = [&](std::size_t k) HWY_ATTR {
        if (two && k >= 2) return hn::Zero(tag);
        return hn::Mul(hn::Load(tag, at_offset(base, term->left) + k * step),
                       hn::Load(tag, at_offset(base, term->right) + k * step));
      };
      const std::uint32_t place = term->to;
      Vector sum0 = part(0);
      Vector sum1 = part(1);
      Vector sum2 = part(2);
      Vector sum3 = part(3);
      while (++term != end && term->to == place) {
        sum0 = hn::Add(sum0, part(0));
        sum1 = hn::Add(sum1, part(1));
        sum2 = hn::Add(sum2, part(2));
        sum3 = hn::Add(sum3, part(3));
      }
      double* const to = at_offset(base, place);
      hn::Store(sum0, tag, to);
      hn::Store(sum1, tag, to + step);
      if (two) continue;
      hn::Store(sum2, tag, to + 2 * step);
      hn::Store(sum3, tag, to + 3 * step);
    }
  }
}

// Ranks and routes are floats, for which every instruction set has a minimum and a selection.
void best_routes_lanes(const float* const* hops, std::span<const std::size_t> ends,
                       std::span<float> best, float* leader) {
  const hn::CappedTag<float, 16> tag;
  const std::size_t step = hn::Lanes(tag);
  for (std::size_t i = 0; i < best.size(); i += 2 * step) {
    auto best0 = hn::Zero(tag);
    auto best1 = best0;
    auto leader0 = hn::Set(tag, static_cast<float>(ends.size()));
    auto leader1 = leader0;
    auto route = hn::Zero(tag);
    std::size_t h = 0;
    for (const std::size_t end : ends) {
      auto rank0 = hn::Set(tag, std::numeric_limits<float>::max());
      auto rank1 = rank0;
      for (; h < end; ++h) {
        rank0 = hn::Min(rank0, hn::LoadU(tag, hops[h] + i));
        rank1 = hn::Min(rank1, hn::LoadU(tag, hops[h] + i + step));
      }
      leader0 = hn::IfThenElse(hn::Gt(rank0, best0), route, leader0);
      leader1 = hn::IfThenElse(hn::Gt(rank1, best1), route, leader1);
      best0 = hn::Max(best0, rank0);
      best1 = hn::Max(best1, rank1);
      route = hn::Add(route, hn::Set(tag, 1.0F));
    }
    hn::StoreU(best0, tag, &best[i]);
    hn::StoreU(best1, tag, &best[i + step]);
    hn::StoreU(leader0, tag, leader + i);
    hn::StoreU(leader1, tag, leader + i + step);
  }
}

}  // namespace lossnet::analytic::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace lossnet::analytic {

HWY_EXPORT(propagate_lanes);
HWY_EXPORT(find_tests_lanes);
HWY_EXPORT(sum_products_lanes);
HWY_EXPORT(best_routes_lanes);

void propagate(const RouteDiagram& diagram, const StateLanes* const* links, Lanes* flow) {
  HWY_DYNAMIC_DISPATCH(propagate_lanes)(diagram, links, flow);
}

void find_tests(std::span<const RouteDiagram::Test> tests, const StateLanes* const* links,
                Lanes* chances) {
  HWY_DYNAMIC_DISPATCH(find_tests_lanes)(tests, links, chances);
}

void sum_products(std::span<const Product> terms, Lanes* values) {
  HWY_DYNAMIC_DISPATCH(sum_products_lanes)(terms, values);
}

void find_best_routes(const float* const* hops, std::span<const std::size_t> ends,
                      std::span<float> best, float* leader) {
  HWY_DYNAMIC_DISPATCH(best_routes_lanes)(hops, ends, best, leader);
}

}  // namespace lossnet::analytic
#endif
