// NetworkX node-link JSON. It is read as a stream of events, which builds no tree and knows the
// line of each value.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <iterator>
#include <nlohmann/json.hpp>
#include <set>

#include "formats/readers/graph_element.hpp"
#include "formats/readers/text_readers.hpp"

namespace lossnet::formats {
namespace {

constexpr std::size_t kLongestJsonCause = 200;

/// Goes through text, and counts the lines for whoever handles the parser's events.
struct LineCountingIterator {
  // NOLINTBEGIN(readability-identifier-naming): the names that std::iterator_traits looks for
  using iterator_category = std::input_iterator_tag;
  using value_type = char;
  using difference_type = std::ptrdiff_t;
  using pointer = const char*;
  using reference = const char&;
  // NOLINTEND(readability-identifier-naming)

  const char* at;
  std::size_t* line;
  bool after_break = false;  ///< A break counts late, as the parser looks one past a number.

  reference operator*() const { return *at; }
  LineCountingIterator& operator++() {
    if (after_break) ++*line;
    after_break = *at++ == '\n';
    return *this;
  }
  bool operator==(const LineCountingIterator& other) const { return at == other.at; }
};

class NodeLinkReader {
 public:
  explicit NodeLinkReader(const std::filesystem::path& file) : builder_(file, "node-link JSON") {}

  RawNetwork read(std::string_view text) {
    nlohmann::json::sax_parse(LineCountingIterator{text.data(), &line_},
                              LineCountingIterator{text.data() + text.size(), &line_}, this);
    if (!seen_.contains("edges") && !seen_.contains("demands")) {
      builder_.fail(0, R"(the JSON has no "edges" or "links", so it is not a node-link graph)");
    }
    return builder_.finish();
  }

  // The parser's events.
  bool null() { return scalar({}); }
  bool boolean(bool value) { return scalar(value ? "true" : "false"); }
  bool number_integer(std::int64_t value) { return scalar(fmt::format_int(value).c_str()); }
  bool number_unsigned(std::uint64_t value) { return scalar(fmt::format_int(value).c_str()); }
  bool number_float(double value, const std::string& text) {
    // Python takes the ids 1 and 1.0 for the same node.
    const bool whole = std::abs(value) < 1e15 && value == std::floor(value);
    return whole ? number_integer(static_cast<std::int64_t>(value)) : scalar(text);
  }
  bool string(const std::string& text) { return scalar(text); }
  static bool binary(const nlohmann::json::binary_t& /*bytes*/) { return false; }
  bool key(const std::string& text) {
    key_ = text;
    return true;
  }
  bool start_object(std::size_t /*size*/) { return open(false); }
  bool start_array(std::size_t /*size*/) { return open(true); }
  bool end_object() { return close(); }
  bool end_array() { return close(); }
  bool parse_error(std::size_t /*at*/, const std::string& token, const std::exception& error) {
    std::string_view cause = error.what();
    if (const auto dash = cause.find(" - "); dash < kLongestJsonCause)
      cause.remove_prefix(dash + 3);
    cause = cause.substr(0, std::min(cause.find_first_of(";'\""), kLongestJsonCause));
    builder_.fail(line_,
                  fmt::format("malformed JSON: {} at {}", without_margins(cause), excerpt(token)));
  }

 private:
  /// What an open object or array is.
  enum class Part : std::uint8_t {
    outside,
    top,
    nodes,
    edges,
    element,
    position,
    tuple,
    graph,
    demands,
    demand_row,
    skipped
  };

  bool open(bool is_array) {
    builder_.count_item(line_);
    builder_.check_nesting(parts_.size(), line_);
    parts_.push_back(part_within(parts_.back(), is_array));
    return true;
  }

  Part part_within(Part parent, bool is_array) {
    switch (parent) {
      case Part::outside:
        if (is_array) misplaced();
        return Part::top;
      case Part::top:
        return part_of_top(is_array);
      case Part::nodes:
      case Part::edges:
        if (is_array) misplaced();
        kind_ = parent == Part::nodes ? GraphElement::Kind::node : GraphElement::Kind::edge;
        element_.emplace(builder_, kind_, line_);
        return Part::element;
      case Part::element:
        return part_of_element(is_array);
      case Part::graph:
        if (key_ != "demands") return skip("lists and tables of the graph");
        if (!is_array) once("demands");
        return Part::demands;
      case Part::demands:
        if (is_array || !seen_.contains("demands")) misplaced();
        source_ = key_;
        return Part::demand_row;
      case Part::skipped:
        return Part::skipped;
      default:
        misplaced();
    }
  }

  Part part_of_top(bool is_array) {
    if (key_ == "graph" && !is_array) return Part::graph;
    if (!is_list_key()) return skip("lists and tables outside the graph");
    if (!is_array) misplaced();
    once(key_ == "nodes" ? "nodes" : "edges");
    return key_ == "nodes" ? Part::nodes : Part::edges;
  }

  Part part_of_element(bool is_array) {
    const bool is_node = kind_ == GraphElement::Kind::node;
    if (is_array && is_node && is_word(key_, "pos")) return Part::position;
    if (is_node ? key_ == "id" : key_ == "source" || key_ == "target") {
      if (!is_array) builder_.fail(line_, "a node's id must be a number, a string or a list");
      tuple_.clear();
      return Part::tuple;
    }
    element().set_compound(key_, line_);
    return Part::skipped;
  }

  Part skip(std::string_view kind) {
    builder_.leave_out(kind, key_);
    return Part::skipped;
  }

  bool close() {
    const Part part = parts_.back();
    parts_.pop_back();
    if (part == Part::tuple) element().identify(key_, tuple_, line_);
    if (part != Part::element) return true;
    if (kind_ == GraphElement::Kind::node && !element().has_id()) {
      // As in D3, whose links name nodes by position.
      element().identify("id", std::to_string(builder_.network().nodes.size()), line_);
      builder_.tally("nodes with no id, numbered by position from 0");
    }
    element().finish();
    return true;
  }

  bool scalar(std::string_view value) {
    builder_.count_item(line_);
    switch (parts_.back()) {
      case Part::top:
        if (is_list_key()) misplaced();
        if (key_ == "directed") set_directed(value);
        break;
      case Part::element:
        if (!element().identify(key_, value, line_)) element().set(key_, value, line_);
        break;
      case Part::position:
        element().set("pos", value, line_);
        break;
      case Part::tuple:
        tuple_.append(tuple_.empty() ? "" : ",").append(value);
        break;
      case Part::demand_row:
        builder_.add(RawDemand{.from = source_,
                               .to = key_,
                               .load = builder_.amount(value, "a demand", line_),
                               .line = line_});
        break;
      case Part::graph:
      case Part::skipped:
        break;
      default:
        misplaced();
    }
    return true;
  }

  void set_directed(std::string_view value) {
    once("directed");
    if (value != "true" && value != "false") builder_.fail(line_, "directed must be true or false");
    builder_.set_directed(value == "true");
  }

  [[nodiscard]] bool is_list_key() const {
    return key_ == "nodes" || key_ == "edges" || key_ == "links";
  }

  void once(std::string_view part) {
    if (!seen_.insert(part).second) {
      builder_.fail(line_, fmt::format("the file gives its {} twice", part));
    }
  }

  [[noreturn]] void misplaced() const {
    const Part part = parts_.back();
    if (part == Part::demands || part == Part::demand_row) {
      builder_.fail(line_, "demands must have the form {source: {target: value}}");
    }
    if (part == Part::position || part == Part::tuple) {
      builder_.fail(line_, fmt::format("{} must be a list of plain values", key_));
    }
    builder_.fail(line_, R"(a node-link graph is an object whose "nodes" and "edges" or "links" )"
                         "are lists of objects");
  }

  GraphElement& element() { return element_.value(); }

  NetworkBuilder builder_;
  std::size_t line_ = 1;
  std::vector<Part> parts_{Part::outside};
  std::set<std::string_view> seen_;
  std::string key_;     ///< The latest one.
  std::string source_;  ///< Of the open row of demands.
  std::string tuple_;   ///< An id that is a list, as in NetworkX's grids.
  GraphElement::Kind kind_ = GraphElement::Kind::node;
  std::optional<GraphElement> element_;
};

}  // namespace

RawNetwork read_node_link(std::string_view text, const std::filesystem::path& file) {
  return NodeLinkReader(file).read(text);
}

}  // namespace lossnet::formats
