// GML: lists of keys and values, where a value is a number, a "string" or a [ list ].
#include <fmt/format.h>

#include <algorithm>

#include "formats/readers/entities.hpp"
#include "formats/readers/graph_element.hpp"
#include "formats/readers/scanner.hpp"
#include "formats/readers/text_readers.hpp"

namespace lossnet::formats {
namespace {

struct GmlEntry {
  std::string_view key;
  std::string_view value;  ///< As written, without quotes.
  bool is_list = false;    ///< Its entries come next.
  std::size_t line = 0;
};

class GmlReader {
 public:
  GmlReader(std::string_view text, const std::filesystem::path& file)
      : builder_(file, "GML"), scanner_(text, "[]\"") {}

  RawNetwork read() {
    bool found = false;
    while (const auto entry = next()) {
      if (!entry->is_list || !is_word(entry->key, "graph")) {
        if (entry->is_list) builder_.leave_out("lists outside the graph", entry->key);
        skip(*entry);
        continue;
      }
      if (found) builder_.fail(entry->line, "the file has a second graph; keep only one");
      found = true;
      read_graph();
    }
    if (from_zoo_) builder_.sort_links();
    return builder_.finish();
  }

 private:
  /// The next entry of the innermost open list, or nothing at its end.
  std::optional<GmlEntry> next() {
    GmlEntry entry;
    entry.key = scanner_.next();
    entry.line = scanner_.line();
    if (entry.key.empty()) {
      if (open_lines_.empty()) return {};
      builder_.fail(open_lines_.back(), "this [ is never closed");
    }
    if (entry.key == "]") {
      if (open_lines_.empty()) builder_.fail(entry.line, "this ] closes nothing");
      open_lines_.pop_back();
      return {};
    }
    const char first = entry.key.front();
    if (first > 0 && first != '_' && (first < 'a' || first > 'z') && (first < 'A' || first > 'Z')) {
      builder_.fail(entry.line, fmt::format("expected a key, but found {}", excerpt(entry.key)));
    }
    builder_.count_item(entry.line);
    read_value(entry);
    return entry;
  }

  void read_value(GmlEntry& entry) {
    entry.value = scanner_.next();
    if (entry.value == "[") {
      entry.is_list = true;
      open_lines_.push_back(scanner_.line());
      builder_.check_nesting(open_lines_.size(), entry.line);
    } else if (entry.value == "\"") {
      const auto text = scanner_.until('"');
      if (!text) builder_.fail(entry.line, "this string is never closed");
      entry.value = *text;
    } else if (entry.value.empty() || entry.value == "]" ||
               (scanner_.line() != entry.line && !finite_number(entry.value))) {
      // A bare word on a later line is the next key.
      builder_.fail(entry.line, fmt::format("the key {} has no value", excerpt(entry.key)));
    }
  }

  void skip(const GmlEntry& entry) {
    const std::size_t depth = open_lines_.size();
    while (entry.is_list && open_lines_.size() >= depth) next();
  }

  void read_graph() {
    builder_.set_directed(false);  // the format's default
    while (const auto entry = next()) {
      const bool is_node = is_word(entry->key, "node");
      if (is_node || is_word(entry->key, "edge")) {
        if (!entry->is_list) builder_.fail(entry->line, "a node or an edge must be a [ list ]");
        read_element(is_node ? GraphElement::Kind::node : GraphElement::Kind::edge, entry->line);
      } else if (is_word(entry->key, "directed")) {
        builder_.set_directed(is_directed(*entry));
      } else {
        from_zoo_ = from_zoo_ || entry->value == kZooCreator;
        if (entry->is_list) builder_.leave_out("lists in the graph", entry->key);
        skip(*entry);
      }
    }
  }

  bool is_directed(const GmlEntry& entry) const {
    const auto value = finite_number(entry.value);
    if (value != 0.0 && value != 1.0) {
      builder_.fail(entry.line,
                    fmt::format("directed must be 0 or 1, but is {}", excerpt(entry.value)));
    }
    return value == 1.0;
  }

  void read_element(GraphElement::Kind kind, std::size_t line) {
    GraphElement element(builder_, kind, line);
    while (const auto entry = next()) {
      if (!entry->is_list) {
        const std::string value = decode_entities(entry->value);
        if (!element.identify(entry->key, value, entry->line)) {
          element.set(entry->key, value, entry->line);
        }
      } else if (kind == GraphElement::Kind::node && is_word(entry->key, "graphics")) {
        read_graphics(element);
      } else {
        element.set_compound(entry->key, entry->line);
        skip(*entry);
      }
    }
    element.finish();
  }

  void read_graphics(GraphElement& node) {
    while (const auto entry = next()) {
      if (!entry->is_list && (is_word(entry->key, "x") || is_word(entry->key, "y"))) {
        node.suggest(entry->key, entry->value, entry->line);
      }
      skip(*entry);
    }
  }

  NetworkBuilder builder_;
  Scanner scanner_;
  bool from_zoo_ = false;
  std::vector<std::size_t> open_lines_;  ///< Where each open list began.
};

}  // namespace

RawNetwork read_gml(std::string_view text, const std::filesystem::path& file) {
  return GmlReader(text, file).read();
}

}  // namespace lossnet::formats
