// Max-residual routing with the whole network in vector registers. For the choice a link is one
// byte, its "fill": 255 less its free capacity, or 0 if more is free. Byte shuffles look up one hop
// of up to 32 routes at once, a maximum over the hops gives each route's fill, and one reduction
// finds the least.
#include <algorithm>
#include <array>
#include <bit>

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
using WordTag = hn::Repartition<std::int16_t, ByteTag>;
using Words = hn::Vec<WordTag>;
using IntTag = hn::Repartition<std::int32_t, ByteTag>;
constexpr std::int32_t kFull = 255;

/// The free capacities, 16 links to a vector.
template <std::size_t kBlocks>
class LinkVectors {
 public:
  HWY_INLINE explicit LinkVectors(const std::int32_t* free) {
    const hn::Half<WordTag> half;
    for (std::size_t v = 0; v < free_.size(); ++v) {
      free_[v] = hn::Combine(WordTag(), hn::DemoteTo(half, hn::LoadU(IntTag(), free + 16 * v + 8)),
                             hn::DemoteTo(half, hn::LoadU(IntTag(), free + 16 * v)));
    }
  }

  HWY_INLINE void store(std::int32_t* free) const {
    const hn::Half<WordTag> half;
    for (std::size_t v = 0; v < free_.size(); ++v) {
      hn::StoreU(hn::PromoteTo(IntTag(), hn::LowerHalf(half, free_[v])), IntTag(), free + 16 * v);
      hn::StoreU(hn::PromoteTo(IntTag(), hn::UpperHalf(half, free_[v])), IntTag(),
                 free + 16 * v + 8);
    }
  }

  /// Adds to the links of a route, given as RouteLanes::link_bits.
  HWY_INLINE void add(const std::uint32_t* link_bits, std::int32_t units) {
    alignas(32) static constexpr auto kBitOfLink = [] {
      std::array<std::int16_t, 32> bits{};
      for (std::size_t l = 0; l < bits.size(); ++l) bits[l] = static_cast<std::int16_t>(1 << l / 2);
      return bits;
    }();
    const WordTag d;
    const Words amount = hn::Set(d, static_cast<std::int16_t>(units));
    for (std::size_t v = 0; v < free_.size(); ++v) {
      const Words bits =
          hn::BitCast(d, hn::Set(IntTag(), static_cast<std::int32_t>(link_bits[v / 2])));
      const auto on_route = hn::TestBit(bits, hn::Load(d, &kBitOfLink[v % 2 * 16]));
      free_[v] = hn::Add(free_[v], hn::IfThenElseZero(on_route, amount));
    }
  }

  /// In each byte, the largest fill among the chunk's links in that byte.
  HWY_INLINE Bytes fullest(const RouteLanes::Vector* chunk, std::uint32_t depth) const {
    // A shuffle reads a table of 16 at the index's low four bits, or gives 0 if the index is
    // negative. Link 16k + i therefore answers in tables 0 to k, and when each table holds its
    // difference from the one before, those answers telescope to the link's fill.
    const ByteTag d;
    std::array<Bytes, 2 * kBlocks> tables;
    Bytes before = hn::Set(d, kFull);
    for (std::size_t b = 0; b < kBlocks; ++b) {
      // Highway has no demotion of two vectors to unsigned bytes.
      const Bytes packed{_mm256_packus_epi16(free_[2 * b].raw, free_[2 * b + 1].raw)};
      const Bytes lower = hn::ConcatLowerLower(d, packed, packed);
      tables[2 * b] = hn::Xor(lower, before);
      before = hn::ConcatUpperUpper(d, packed, packed);
      tables[2 * b + 1] = hn::Xor(before, lower);
    }
    Bytes most = hn::Zero(d);
    const RouteLanes::Vector* const end = chunk + depth;
    do {
      Bytes links = hn::Load(d, chunk->links.data());
      Bytes fills = hn::Zero(d);
      for (const Bytes& table : tables) {
        fills = hn::Xor(fills, hn::TableLookupBytesOr0(table, links));
        links = hn::Sub(links, hn::Set(d, 16));
      }
      most = hn::Max(most, fills);
    } while (++chunk != end);
    return most;
  }

 private:
  std::array<Words, 2 * kBlocks> free_;
};

struct Winner {
  std::uint32_t fill;
  std::uint32_t place;
  std::uint8_t first_fill;  ///< Of the route in lane 0.
};

/// Takes the maximum over each route's bytes, then finds the first route with the least.
HWY_INLINE Winner emptiest_route(Bytes fills, std::uint32_t lanes) {
  const hn::Half<ByteTag> half;
  const hn::Repartition<std::uint16_t, decltype(half)> wide;
  auto lower = hn::LowerHalf(half, fills);
  const auto upper = hn::UpperHalf(half, fills);
  if (lanes <= 16) lower = hn::Max(lower, upper);
  if (lanes <= 8) lower = hn::Max(lower, hn::ShiftRightBytes<8>(half, lower));
  alignas(16) static constexpr std::array<std::uint8_t, 16> kLanes{0, 1, 2,  3,  4,  5,  6,  7,
                                                                   8, 9, 10, 11, 12, 13, 14, 15};
  const auto lane_numbers = hn::Load(half, kLanes.data());
  auto keys = hn::ZipLower(wide, lane_numbers, lower);
  if (lanes > 8) keys = hn::Min(keys, hn::ZipUpper(wide, lane_numbers, lower));
  if (lanes > 16) {
    const auto later = hn::Add(lane_numbers, hn::Set(half, 16));
    keys =
        hn::Min(keys, hn::Min(hn::ZipLower(wide, later, upper), hn::ZipUpper(wide, later, upper)));
  }
  keys.raw = _mm_minpos_epu16(keys.raw);  // Highway's reduction takes three steps for this one
  const std::uint32_t key = hn::GetLane(keys);
  return {key >> 8, key & 0xff, hn::GetLane(lower)};
}

/// Decides as RoomiestRouteKernel does. A winner with fill 0 may not be the roomiest, and is left
/// to the plain kernel.
template <std::size_t kBlocks, class Clock>
class RegisterKernel final : public FastKernel {
 public:
  explicit RegisterKernel(RouteLanes table) : table_(std::move(table)) {}

  void run(NetworkState& state, CallPool& pool, Feed& feed) const override {
    const ClassRule* const classes = state.network.classes.data();
    const std::uint32_t* const link_bits = table_.link_bits.data();
    const std::uint32_t lanes = table_.lanes;
    const std::uint32_t depth = table_.depth;
    LinkVectors<kBlocks> links(state.occupancy.free());
    Clock clock(pool);
    const std::uint64_t* word = feed.word;
    const std::uint32_t* demand = feed.demand;
    for (; word != feed.words_end; ++word) {
      if (!clock.arrives(*word)) {
        const Call call = clock.departing();
        links.add(link_bits + kBlocks * call.route, classes[call.traffic_class].bandwidth);
        clock.pop();
        continue;
      }
      if (demand == feed.demands_end) break;
      const RouteLanes::Entry& entry = table_.demands[*demand];
      const ClassRule& rule = classes[entry.first.traffic_class];
      const RouteLanes::Vector* chunk = &table_.vectors[entry.first_vector];
      const std::uint32_t* const own_bits = link_bits + kBlocks * entry.first.route;
      Winner best = emptiest_route(links.fullest(chunk, depth), lanes);
      for (std::uint32_t from = lanes; from < entry.routes; from += lanes) [[unlikely]] {
          chunk += depth;
          const Winner other = emptiest_route(links.fullest(chunk, depth), lanes);
          if (other.fill < best.fill) best = {other.fill, from + other.place, best.first_fill};
        }
      if (best.fill == 0) break;
      if (kFull - static_cast<std::int32_t>(best.fill) < rule.most_need + rule.alternate) {
        if (state.network.link_reserves) break;
        best.place = 0;
        if (kFull - best.first_fill < rule.most_need) {
          ++state.tally.blocked[*demand++];
          continue;
        }
      }
      const std::uint32_t* const bits = own_bits + kBlocks * best.place;
      links.add(bits, -rule.bandwidth);
      clock.push({entry.first.route + best.place, entry.first.traffic_class});
      ++demand;
      int hops = 0;
      for (std::size_t b = 0; b < kBlocks; ++b) hops += std::popcount(bits[b]);
      state.tally.extra_hops += hops - entry.first_hops;
      state.tally.alternates += static_cast<std::uint64_t>(best.place != 0);
    }
    links.store(state.occupancy.free());
    feed.word = word;
    feed.demand = demand;
  }

 private:
  RouteLanes table_;
};

template <std::size_t kBlocks = 1>
FastKernel* new_register_kernel(RouteLanes& table, bool uniform) {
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
  using Maker = FastKernel* (*)(RouteLanes&, bool);
  Maker make = nullptr;
  if (instructions == Kernel::avx2) make = HWY_CHOOSE_AVX2(new_register_kernel<>);
  if (instructions == Kernel::avx512) make = HWY_CHOOSE_AVX3(new_register_kernel<>);
  if (make == nullptr || network.policy != Policy::max_residual || !network.guarantees.empty() ||
      !RouteLanes::suits(network)) {
    return nullptr;
  }
  RouteLanes table(network);
  return SharedKernel(make(table, uniform));
}

}  // namespace lossnet::sim
#endif
