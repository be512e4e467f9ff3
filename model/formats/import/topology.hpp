#pragma once

#include <optional>
#include <vector>

#include "formats/import/source.hpp"
#include "formats/name_index.hpp"
#include "lossnet/import.hpp"

namespace lossnet::formats {

/// Where the parts of a network's file went in the scenario.
struct Topology {
  NameIndex ids{"node"};
  std::vector<std::optional<LinkId>> links;  ///< None for a link that was left out.

  /// The node with this id. Throws InputError for the given line of `source`.
  [[nodiscard]] NodeId node(const std::string& id, const Source& source, std::size_t line) const;
};

/// Fills in the nodes, the links and the direction of `spec`.
Topology import_topology(const Source& source, const ImportOptions& options, ScenarioSpec& spec);

}  // namespace lossnet::formats
