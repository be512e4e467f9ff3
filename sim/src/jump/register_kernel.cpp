// Max-residual routing with the whole network in vector registers. A link is one byte, its
// "fill": 255 less its free capacity. Byte shuffles look up one hop of up to 32 routes at once, a
// maximum over the hops gives each route's fill, and one reduction finds the least.
#include <algorithm>
#include <array>

#include "src/jump/kernel.hpp"
#include "src/jump/route_lanes.hpp"

// clang-format off
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "src/jump/register_kernel.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>
// clang-format on

HWY_BEFORE_NAMESPACE();
namespace lossnet::sim::HWY_NAMESPACE {
#if HWY_ARCH_X86 && HWY_TARGET <= HWY_AVX2

namespace hn = hwy::HWY_NAMESPACE;

// AVX-512 runs this at the same width, with its mask registers and twice the vector registers.
using ByteTag = hn::FixedTag<std::uint8_t, RouteLanes::kBytes>;
using Bytes = hn::Vec<ByteTag>;
constexpr std::int32_t kFull = 255;

template <std::size_t kBlocks>
class LinkFills {
 public:
  HWY_INLINE explicit LinkFills(const std::int32_t* free) {
    const hn::FixedTag<std::int32_t, 8> ints;
    const hn::FixedTag<std::uint8_t, 16> half;
    for (std::size_t b = 0; b < kBlocks; ++b) {
      const auto quarter = [&](std::size_t q) HWY_ATTR {
        return hn::DemoteTo(hn::Half<decltype(half)>(), hn::LoadU(ints, free + 32 * b + 8 * q));
      };
      blocks_[b] = hn::Not(hn::Combine(ByteTag(), hn::Combine(half, quarter(3), quarter(2)),
                                       hn::Combine(half, quarter(1), quarter(0))));
    }
  }

  HWY_INLINE void store(std::int32_t* free) const {
    const hn::FixedTag<std::int32_t, 8> ints;
    const hn::FixedTag<std::uint8_t, 8> eight;
    alignas(32) std::array<std::uint8_t, 32 * kBlocks> bytes;
    for (std::size_t b = 0; b < kBlocks; ++b) {
      hn::Store(hn::Not(blocks_[b]), ByteTag(), &bytes[32 * b]);
    }
    for (std::size_t i = 0; i < bytes.size(); i += 8) {
      hn::StoreU(hn::PromoteTo(ints, hn::Load(eight, &bytes[i])), ints, free + i);
    }
  }

  /// Adds to the fill of a route's links, modulo 256.
  HWY_INLINE void add(const std::uint8_t* link_bits, std::uint32_t route, std::int32_t units) {
    const Bytes amount = hn::Set(ByteTag(), static_cast<std::uint8_t>(units));
    for (std::size_t b = 0; b < kBlocks; ++b) {
      const auto on_route = hn::LoadMaskBits(ByteTag(), link_bits + 4 * (kBlocks * route + b));
      blocks_[b] = hn::Add(blocks_[b], hn::IfThenElseZero(on_route, amount));
    }
  }

  /// In each of the first `lanes` bytes, the fill of that route of the chunk; the rest repeat them.
  HWY_INLINE Bytes of_routes(const RouteLanes::Vector* chunk, std::uint32_t depth,
                             std::uint32_t lanes) const {
    // A shuffle reads a table of 16 at the index's low four bits, or gives 0 if the index is
    // negative. Link 16k + i therefore answers in tables 0 to k, and when each table holds its
    // difference from the one before, those answers telescope to the link's fill.
    const ByteTag d;
    std::array<Bytes, 2 * kBlocks> tables;
    Bytes before = hn::Zero(d);
    for (std::size_t b = 0; b < kBlocks; ++b) {
      const Bytes lower = hn::ConcatLowerLower(d, blocks_[b], blocks_[b]);
      tables[2 * b] = hn::Xor(lower, before);
      before = hn::ConcatUpperUpper(d, blocks_[b], blocks_[b]);
      tables[2 * b + 1] = hn::Xor(before, lower);
    }
    Bytes fullest = hn::Zero(d);
    for (std::uint32_t v = 0; v < depth; ++v) {
      Bytes links = hn::Load(d, chunk[v].links.data());
      Bytes fills = hn::Zero(d);
      for (const Bytes& table : tables) {
        fills = hn::Xor(fills, hn::TableLookupBytesOr0(table, links));
        links = hn::Sub(links, hn::Set(d, 16));
      }
      fullest = hn::Max(fullest, fills);
    }
    if (lanes <= 16) fullest = hn::Max(fullest, hn::SwapAdjacentBlocks(fullest));
    if (lanes <= 8) fullest = hn::Max(fullest, hn::CombineShiftRightBytes<8>(d, fullest, fullest));
    return fullest;
  }

 private:
  std::array<Bytes, kBlocks> blocks_;
};

/// The least fill times 2^16, plus the first lane that has it.
HWY_INLINE std::uint32_t least_fill(Bytes fills, Bytes lane_numbers) {
  const hn::Repartition<std::uint16_t, ByteTag> wide;
  const hn::Half<decltype(wide)> half;
  const auto keys = hn::Min(hn::BitCast(wide, hn::InterleaveLower(ByteTag(), lane_numbers, fills)),
                            hn::BitCast(wide, hn::InterleaveUpper(ByteTag(), lane_numbers, fills)));
  auto least = hn::Min(hn::LowerHalf(half, keys), hn::UpperHalf(half, keys));
  least.raw = _mm_minpos_epu16(least.raw);  // Highway's reduction takes three steps for this one
  const std::uint32_t key = hn::GetLane(least);
  return (key >> 8) << 16 | (key & 0xff);
}

template <std::size_t kBlocks, class Clock>
class RegisterKernel final : public JumpKernel {
 public:
  explicit RegisterKernel(RouteLanes table) : table_(std::move(table)) {}

  void run(NetworkState& state, CallPool& pool, Feed& feed) const override {
    const Source* const sources = state.network.sources.data();
    const ClassRule* const classes = state.network.classes.data();
    const std::uint8_t* const link_bits = table_.link_bits.data();
    const std::uint32_t lanes = table_.lanes;
    const std::uint32_t depth = table_.depth;
    const Bytes lane_numbers = hn::Iota(ByteTag(), 0);
    LinkFills<kBlocks> fills(state.occupancy.free());
    Clock clock(pool);
    auto [word, words_end, demand, demands_end] = feed;
    for (; word != words_end; ++word) {
      if (!clock.arrives(*word)) {
        const Call call = clock.pop();
        fills.add(link_bits, call.route, -classes[call.traffic_class].bandwidth);
        continue;
      }
      if (demand == demands_end) break;
      const std::uint32_t d = *demand++;
      const Source& source = sources[d];
      const ClassRule& rule = classes[source.first.traffic_class];
      const RouteLanes::Vector* chunk = &table_.vectors[table_.first_vector[d]];
      const Bytes first_chunk = fills.of_routes(chunk, depth, lanes);
      std::uint32_t best = least_fill(first_chunk, lane_numbers);
      for (std::uint32_t from = lanes; from < source.routes; from += lanes) {
        chunk += depth;
        best =
            std::min(best, least_fill(fills.of_routes(chunk, depth, lanes), lane_numbers) + from);
      }
      std::uint32_t m = best & 0xffff;
      if (kFull - static_cast<std::int32_t>(best >> 16) < rule.most_need + rule.alternate) {
        if (state.network.link_reserves) {
          fills.store(state.occupancy.free());
          m = state.router.choose(d, state.occupancy);
        } else {
          m = kFull - hn::GetLane(first_chunk) >= rule.most_need ? 0 : kBlocked;
        }
        if (m == kBlocked) {
          ++state.tally.blocked[d];
          continue;
        }
      }
      const Call call = state.carry(source, m);
      fills.add(link_bits, call.route, rule.bandwidth);
      clock.push(call);
    }
    fills.store(state.occupancy.free());
    feed.word = word;
    feed.demand = demand;
  }

 private:
  RouteLanes table_;
};

template <std::size_t kBlocks = 1>
JumpKernel* new_register_kernel(RouteLanes& table, bool uniform) {
  if constexpr (kBlocks * RouteLanes::kBytes < RouteLanes::kMostLinks) {
    if (table.blocks > kBlocks) return new_register_kernel<kBlocks + 1>(table, uniform);
  }
  if (uniform) return new RegisterKernel<kBlocks, UniformClock>(std::move(table));
  return new RegisterKernel<kBlocks, GroupedClock>(std::move(table));
}

#endif
}  // namespace lossnet::sim::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace lossnet::sim {

SharedKernel register_kernel(const Network& network, bool uniform, Kernel instructions) {
  using Maker = JumpKernel* (*)(RouteLanes&, bool);
  Maker make = nullptr;
  if (instructions == Kernel::avx2) make = HWY_CHOOSE_AVX2(new_register_kernel<>);
  if (instructions == Kernel::avx512) make = HWY_CHOOSE_AVX3(new_register_kernel<>);
  const std::int32_t widest =
      *std::max_element(network.capacities.begin(), network.capacities.end());
  if (make == nullptr || network.policy != Policy::max_residual || !network.guarantees.empty() ||
      network.links > RouteLanes::kMostLinks || widest > 255) {
    return nullptr;
  }
  RouteLanes table(network);
  return SharedKernel(make(table, uniform));
}

}  // namespace lossnet::sim
#endif
