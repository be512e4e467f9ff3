// The meaning of attributes on nodes and edges, which is the same in GML, GraphML and JSON.
#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <string_view>

#include "formats/readers/network_builder.hpp"

namespace lossnet::formats {

/// One node or edge while its attributes are read. Their names match in any letter case.
class GraphElement {
 public:
  enum class Kind : std::uint8_t { node, edge };

  GraphElement(NetworkBuilder& builder, Kind kind, std::size_t line)
      : builder_(&builder), kind_(kind), line_(line) {}

  /// Whether an attribute of this name is kept.
  static bool keeps(Kind kind, std::string_view name);

  /// Sets "id" of a node, or "source" or "target" of an edge. False for any other name.
  bool identify(std::string_view name, std::string_view value, std::size_t line);
  [[nodiscard]] bool has_id() const { return !values_[id].text.empty(); }

  /// Keeps the attribute or notes that it is left out. An empty value counts as none.
  void set(std::string_view name, std::string_view value, std::size_t line);
  /// The same for a drawing's "label", "x" or "y", or a default, which yield to other attributes.
  void suggest(std::string_view name, std::string_view value, std::size_t line);
  /// The same for an attribute that holds a list or a table, which is never kept.
  void set_compound(std::string_view name, std::size_t line);

  /// Adds the node or link to the network.
  void finish();

 private:
  enum Field : std::uint8_t { id, source, target, label, group, x, y, capacity, length, speed };
  struct Meaning {
    Kind kind;
    std::string_view name;
    Field field;
  };
  struct Value {
    std::string text;
    std::string_view name;
    std::size_t rank = 0;  ///< The lowest is kept.
    std::size_t line = 0;
  };
  static const std::array<Meaning, 19> kMeanings;

  static std::size_t find(Kind kind, std::string_view name);
  void store(std::size_t meaning, std::size_t rank, std::string_view value, std::size_t line);
  void leave_out(std::string_view name);
  [[nodiscard]] std::optional<double> coordinate(Field field);
  [[nodiscard]] std::optional<double> amount(Field field) const;

  NetworkBuilder* builder_;
  Kind kind_;
  std::size_t line_;
  std::array<Value, speed + 1> values_{};
  int positions_ = 0;  ///< The entries of "pos" so far.
};

}  // namespace lossnet::formats
