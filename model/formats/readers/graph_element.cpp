#include "formats/readers/graph_element.hpp"

#include <fmt/format.h>

#include <utility>

namespace lossnet::formats {

// Of two attributes for one field, the one listed first is kept.
const std::array<GraphElement::Meaning, 19> GraphElement::kMeanings{{
    {Kind::node, "name", label},
    {Kind::node, "label", label},
    {Kind::node, "group", group},
    {Kind::node, "x", x},
    {Kind::node, "y", y},
    {Kind::node, "longitude", x},
    {Kind::node, "latitude", y},
    {Kind::node, "lon", x},
    {Kind::node, "lat", y},
    {Kind::node, "pos", x},
    {Kind::node, "pos", y},
    {Kind::edge, "name", label},
    {Kind::edge, "label", label},
    {Kind::edge, "capacity", capacity},
    {Kind::edge, "length", length},
    {Kind::edge, "dist", length},
    {Kind::edge, "distance", length},
    {Kind::edge, "length_km", length},
    {Kind::edge, "linkspeedraw", speed},
}};

std::size_t GraphElement::find(Kind kind, std::string_view name) {
  std::size_t at = 0;
  for (const Meaning& meaning : kMeanings) {
    if (meaning.kind == kind && is_word(name, meaning.name)) break;
    ++at;
  }
  return at;
}

bool GraphElement::keeps(Kind kind, std::string_view name) {
  return find(kind, name) < kMeanings.size();
}

bool GraphElement::identify(std::string_view name, std::string_view value, std::size_t line) {
  Field field = id;
  if (kind_ == Kind::edge) {
    field = is_word(name, "source") ? source : target;
    if (field == target && !is_word(name, "target")) return false;
  } else if (!is_word(name, "id")) {
    return false;
  }
  if (!values_[field].text.empty()) builder_->fail(line, fmt::format("{} is given twice", name));
  values_[field].text = value;
  return true;
}

void GraphElement::leave_out(std::string_view name) {
  // These only tell elements apart, and say nothing about the network.
  if (name == "id" || name == "key") return;
  builder_->leave_out(kind_ == Kind::node ? "attributes of nodes" : "attributes of links", name);
}

void GraphElement::store(std::size_t meaning, std::size_t rank, std::string_view value,
                         std::size_t line) {
  const std::string_view name = kMeanings[meaning].name;
  Value& held = values_[kMeanings[meaning].field];
  if (!held.text.empty()) {
    if (held.text == value) return;
    const std::size_t loser = std::max(rank, held.rank);
    if (loser < kMeanings.size()) {
      if (rank == held.rank) {
        builder_->fail(line, fmt::format("{} is given twice, as {} and {}", name,
                                         excerpt(held.text), excerpt(value)));
      }
      leave_out(kMeanings[loser].name);
    }
    if (rank >= held.rank) return;
  }
  held = {std::string(value), name, rank, line};
}

void GraphElement::set(std::string_view name, std::string_view value, std::size_t line) {
  std::size_t meaning = find(kind_, name);
  // A position comes as two values, x and then y.
  if (is_word(name, "pos") && kind_ == Kind::node) {
    meaning = positions_ < 2 ? meaning + static_cast<std::size_t>(positions_++) : kMeanings.size();
  }
  if (without_margins(value).empty()) return;
  if (meaning == kMeanings.size()) {
    leave_out(name);
  } else {
    store(meaning, meaning, value, line);
  }
}

void GraphElement::suggest(std::string_view name, std::string_view value, std::size_t line) {
  const std::size_t meaning = find(kind_, name);
  if (meaning == kMeanings.size() || without_margins(value).empty()) return;
  store(meaning, kMeanings.size() + meaning, value, line);
}

void GraphElement::set_compound(std::string_view name, std::size_t line) {
  const std::size_t meaning = find(kind_, name);
  if (meaning < kMeanings.size() && kMeanings[meaning].field >= capacity) {
    builder_->fail(line, fmt::format("{} must be one number", name));
  }
  leave_out(name);
}

std::optional<double> GraphElement::coordinate(Field field) {
  const std::string& text = values_[field].text;
  const auto value = finite_number(text);
  if (!value && !text.empty()) builder_->tally("left out coordinates that are not numbers");
  return value;
}

std::optional<double> GraphElement::amount(Field field) const {
  const Value& value = values_[field];
  if (value.text.empty()) return {};
  return builder_->amount(value.text, field == speed ? "LinkSpeedRaw" : value.name, value.line);
}

void GraphElement::finish() {
  const auto take = [&](Field field) { return std::move(values_[field].text); };
  if (kind_ == Kind::node) {
    builder_->add(RawNode{.id = take(id),
                          .label = take(label),
                          .group = take(group),
                          .x = coordinate(x),
                          .y = coordinate(y),
                          .line = line_});
  } else {
    builder_->add(RawLink{.from = take(source),
                          .to = take(target),
                          .name = take(label),
                          .capacity = amount(capacity),
                          .length = amount(length),
                          .line = line_,
                          .speed = amount(speed)});
  }
}

}  // namespace lossnet::formats
