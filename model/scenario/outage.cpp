#include "lossnet/outage.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <map>
#include <utility>

#include "lossnet/error.hpp"
#include "lossnet/names.hpp"

namespace lossnet {
namespace {

// The links as the scenario file lists them.
std::vector<LinkId> listed_links(const Scenario& scenario) {
  std::vector<LinkId> links;
  for (LinkId l = 0; l < std::ssize(scenario.links()); l += scenario.is_duplex() ? 2 : 1) {
    links.push_back(l);
  }
  return links;
}

bool leads_both_ways(const Scenario& scenario) {
  return !scenario.spec().directed || scenario.is_duplex();
}

std::string ends_label(const Scenario& scenario, NodeId from, NodeId to) {
  return scenario.nodes()[from].name + ':' + scenario.nodes()[to].name;
}

// For each link its place among those between the same nodes, as "#2"; nothing if it is alone.
std::vector<std::string> parallel_marks(const Scenario& scenario) {
  std::map<std::pair<NodeId, NodeId>, std::vector<LinkId>> between;
  for (const LinkId l : listed_links(scenario)) {
    std::pair ends(scenario.links()[l].from, scenario.links()[l].to);
    if (leads_both_ways(scenario) && ends.first > ends.second) std::swap(ends.first, ends.second);
    between[ends].push_back(l);
  }
  std::vector<std::string> marks(scenario.links().size());
  for (const auto& [ends, links] : between) {
    for (std::size_t i = 0; links.size() > 1 && i < links.size(); ++i) {
      marks[links[i]] = fmt::format("#{}", i + 1);
      if (scenario.is_duplex()) marks[links[i] + 1] = marks[links[i]];
    }
  }
  return marks;
}

}  // namespace

Scenario with_links_down(const Scenario& scenario, const std::vector<LinkId>& links,
                         bool keep_routes) {
  ScenarioSpec spec = scenario.spec();
  for (const LinkId link : links) {
    if (link < 0 || link >= std::ssize(spec.links)) {
      throw InputError(fmt::format("there is no link {}; the network has {}, counted from 0", link,
                                   spec.links.size()));
    }
    if (spec.links[link].state != LinkState::up) continue;
    spec.links[link].state = keep_routes ? LinkState::down_keeping_routes : LinkState::down;
    if (scenario.is_duplex()) spec.links[link ^ 1].state = spec.links[link].state;
  }
  return scenario.varied(std::move(spec));
}

std::vector<LinkId> links_down(const Scenario& scenario) {
  std::vector<LinkId> links = listed_links(scenario);
  std::erase_if(links, [&](LinkId l) { return scenario.links()[l].state == LinkState::up; });
  return links;
}

std::vector<std::string> link_labels(const Scenario& scenario) {
  std::vector<std::string> labels = parallel_marks(scenario);
  for (std::size_t l = 0; l < labels.size(); ++l) {
    labels[l].insert(0, ends_label(scenario, scenario.links()[l].from, scenario.links()[l].to));
  }
  return labels;
}

// The text is compared with each link's spellings and never split, since a node's name may hold a
// colon.
LinkId find_link(const Scenario& scenario, std::string_view text) {
  const std::vector<std::string> marks = parallel_marks(scenario);
  const std::vector<std::string> labels = link_labels(scenario);
  std::vector<LinkId> named;
  std::vector<LinkId> joining;
  std::vector<std::string_view> valid;
  for (const LinkId l : listed_links(scenario)) {
    const Link& link = scenario.links()[l];
    const auto spells = [&](NodeId from, NodeId to) {
      const std::string ends = ends_label(scenario, from, to);
      return text == ends || text == ends + marks[l];
    };
    if (spells(link.from, link.to) || (leads_both_ways(scenario) && spells(link.to, link.from))) {
      joining.push_back(l);
    }
    valid.emplace_back(labels[l]);
    if (link.name.empty()) continue;
    valid.emplace_back(link.name);
    if (link.name == text) named.push_back(l);
  }
  const std::vector<LinkId>& found = named.empty() ? joining : named;
  if (found.empty()) throw InputError(unknown_name("link", text, valid));
  if (found.size() == 1) return found.front();
  constexpr std::size_t kShown = 6;
  std::vector<std::string> choices;
  for (std::size_t i = 0; i < std::min(kShown, found.size()); ++i) {
    choices.push_back(printable(labels[found[i]]));
  }
  throw InputError(fmt::format(R"("{}" could be any of {} links; write one of {}{})",
                               printable(text), found.size(), fmt::join(choices, ", "),
                               found.size() > kShown ? " and so on" : ""));
}

std::string outage_in_words(const Scenario& scenario) {
  const std::vector<LinkId> down = links_down(scenario);
  if (down.empty()) return {};
  const std::vector<std::string> labels = link_labels(scenario);
  std::vector<std::string> parts;
  for (const LinkState state : {LinkState::down, LinkState::down_keeping_routes}) {
    std::vector<std::string> names;
    for (const LinkId l : down) {
      if (scenario.links()[l].state == state) names.push_back(printable(labels[l]));
    }
    if (names.empty()) continue;
    parts.push_back(
        fmt::format("{}, with {}", fmt::join(names, ", "),
                    state == LinkState::down ? "routes generated anew" : "broken routes dropped"));
  }
  return fmt::format("out of service: {}", fmt::join(parts, "; "));
}

}  // namespace lossnet
