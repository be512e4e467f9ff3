// Made-up networks and traffic. Equal arguments give equal results.
#pragma once

#include <cstdint>
#include <optional>
#include <string_view>
#include <vector>

#include "lossnet/scenario_spec.hpp"

namespace lossnet {

enum class NetworkKind { complete, ring, star, tandem, grid, waxman, transit_stub };

/// The name on the command line, such as "transit-stub".
std::string_view name_of(NetworkKind kind);

/// The inverse of name_of, in any letter case. Throws InputError, with the nearest name.
NetworkKind parse_network_kind(std::string_view name);

/// What is left unset takes its default. Setting what the kind does not use is an error.
struct GeneratorOptions {
  NetworkKind kind = NetworkKind::complete;
  int capacity = 100;
  std::uint64_t seed = 1;
  std::optional<int> nodes{};  ///< Not for grid and transit-stub. 10; for Waxman 100.

  std::optional<int> rows{};     ///< Grid: 4.
  std::optional<int> columns{};  ///< Grid: as many as rows.

  /// Waxman: nodes d apart are linked with probability alpha exp(-d / (beta L)), where L is the
  /// diagonal of the square that they lie in.
  std::optional<double> alpha{};
  std::optional<double> beta{};    ///< 0.15.
  std::optional<double> degree{};  ///< Instead of alpha, the mean number of links at a node: 3.5.

  std::optional<int> transit_domains{};    ///< Transit-stub: 1.
  std::optional<int> transit_nodes{};      ///< In each transit domain: 4.
  std::optional<int> stubs{};              ///< Stub domains at each transit node: 3.
  std::optional<int> stub_nodes{};         ///< In each stub domain: 8.
  std::optional<int> backbone_capacity{};  ///< Between transit nodes: `capacity`.
};

/// A connected, undirected network with coordinates and lengths, and without traffic.
/// Throws InputError for an option that is out of range or a size over the limits.
ScenarioSpec generate_network(const GeneratorOptions& options);

/// A row for each pair that `ScenarioSpec::uniform` would serve, in proportion to the product of
/// its nodes' masses, which are drawn from an exponential distribution. The rows' mean is
/// `mean_erlangs`. Throws InputError if there would be too many.
std::vector<DemandRow> gravity_demands(const ScenarioSpec& network, double mean_erlangs,
                                       std::uint64_t seed = 1);

}  // namespace lossnet
