#pragma once

#include <fmt/format.h>

#include <algorithm>
#include <cstdint>
#include <map>
#include <span>
#include <utility>
#include <vector>

#include "analytic/methods/size_limits.hpp"
#include "analytic/routes/diagram/diagram_routes.hpp"
#include "analytic/routes/diagram/selection_evaluator.hpp"
#include "lossnet/layered_routes.hpp"
#include "lossnet/names.hpp"

namespace lossnet::analytic {

/// The reduced-load route model of the groups' policies, on the own links of each leg's ways. A
/// policy sees nothing else, so legs whose ways have the same own links share one choice.
class GroupSelection {
 public:
  /// For each class, the probability that each way is chosen, and after them that none is.
  using Chances = std::vector<std::vector<double>>;

  GroupSelection(const Scenario& scenario, const Streams& streams)
      : scenario_(scenario),
        streams_(streams),
        choice_of_(scenario.layered_routes()->legs().size()) {}

  /// Prepares a leg that has several ways. Throws InputError if the legs together are too much.
  void add(LegId id) {
    const Leg& leg = scenario_.layered_routes()->legs()[id];
    const RouteList ways = scenario_.layered_routes()->ways(leg);
    std::vector<std::vector<LinkId>> links;
    links.reserve(ways.size());
    for (std::size_t m = 0; m < ways.size(); ++m)
      links.emplace_back(ways[m].begin(), ways[m].end());
    const auto [known, is_new] =
        with_links_.try_emplace({leg.policy, std::move(links)}, choices_.size());
    choice_of_[id] = known->second;
    if (!is_new) return;

    const PolicyRow& policy = policy_row(leg.policy);
    Table& table = tables_.try_emplace(policy.selection, scenario_, streams_, policy).first->second;
    RouteSelection selection(ways, table.levels.selects_first(policy));
    // Large diagrams that fail use up a budget, so that giving up takes little time.
    const bool has_budget = sampled_ * kMaxDiagramNodes < kLargeDiagramsNodes;
    selection.try_diagram(table.levels.states(),
                          has_budget ? kMaxDiagramNodes : kSmallDiagramNodes);
    if (is_sampled(selection)) {
      ++sampled_;
      // No sample is spent on calls that the first way takes.
      if (!table.levels.by_level()) selection = RouteSelection(ways, false);
    }
    edges_ += selection.cost();
    choices_.push_back({ways, std::move(selection), &table,
                        Chances(scenario_.classes().size(), std::vector<double>(ways.size() + 1))});
    if (edges_ <= kMaxDiagramEdges) return;
    throw InputError(
        fmt::format("the groups' routes are too much for the dynamic model (it stopped "
                    "at the {} from {} to {}); lower routing.max_routes or routing.max_hops, or "
                    "simulate",
                    leg.ways, printable(scenario_.nodes()[leg.from].name),
                    printable(scenario_.nodes()[leg.to].name)),
        "routing.max_routes");
  }

  [[nodiscard]] bool empty() const { return choices_.empty(); }
  /// The choices whose ways overlap too much for a decision diagram.
  [[nodiscard]] std::size_t sampled() const { return sampled_; }

  /// May be called concurrently for different links.
  void observe(LinkId link, const FreeCapacity& free) {
    for (auto& entry : tables_) entry.second.levels.update(link, free);
  }

  /// Finds every choice's chances. If `rough`, the blocking of a sampled one is that of its
  /// samples.
  void evaluate(std::span<const Admission> admission, bool rough) {
    for (Choice& choice : choices_) {
      entries_.clear();
      for (ClassId s = 0; s < std::ssize(choice.chances); ++s) {
        std::vector<double>& chances = choice.chances[s];
        std::fill(chances.begin(), chances.end(), 0.0);
        entries_.push_back(
            {s, 1, &chances[choice.selection.with_first() ? 0 : 1], &chances.back()});
      }
      if (choice.selection.with_first()) {
        choice.table->evaluator.add(choice.selection, entries_, {}, admission);
      }
      for (const SelectionEvaluator::Entry& entry : entries_) {
        if (!choice.selection.with_first()) share_overflow(choice, entry, admission);
        if (rough || !is_sampled(choice.selection)) continue;
        *entry.lost = chance_all_refuse(choice.ways, entry.traffic_class, streams_, admission);
      }
    }
  }

  /// Of a leg that was added, as last evaluated.
  [[nodiscard]] const Chances& chances(LegId leg) const {
    return choices_[choice_of_[leg]].chances;
  }

 private:
  struct Table {
    Table(const Scenario& scenario, const Streams& streams, const PolicyRow& policy)
        : levels(scenario, streams, policy), evaluator(levels, streams) {}
    LevelTable levels;
    SelectionEvaluator evaluator;
  };
  struct Choice {
    RouteList ways;
    RouteSelection selection;
    Table* table;
    Chances chances;
  };

  static bool is_sampled(const RouteSelection& selection) {
    return selection.evaluation() == RouteSelection::Evaluation::sampled;
  }

  /// The alternates compete given which link of the first way is the first to refuse.
  void share_overflow(Choice& choice, SelectionEvaluator::Entry entry,
                      std::span<const Admission> admission) {
    const std::vector<LinkId>& links = choice.selection.links();
    double reached = 1;
    known_.clear();
    for (const LinkId link : choice.ways[0]) {
      const Admission here = admission[streams_.index(link, entry.traffic_class, false)];
      const auto place = std::find(links.begin(), links.end(), link) - links.begin();
      const bool shared = place < std::ssize(links);
      if (shared) known_.push_back({static_cast<std::uint32_t>(place), here});
      entry.weight = reached * here.refuse;
      if (entry.weight > 0) {
        choice.table->evaluator.add(choice.selection, {&entry, 1}, known_, admission);
      }
      if (shared) known_.back().admits = true;
      reached *= here.admit;
    }
    choice.chances[entry.traffic_class][0] = reached;
  }

  const Scenario& scenario_;
  const Streams& streams_;
  std::map<Selection, Table> tables_;  ///< Each is made when a leg first needs it.
  std::vector<Choice> choices_;
  std::vector<std::size_t> choice_of_;  ///< By leg.
  std::map<std::pair<Policy, std::vector<std::vector<LinkId>>>, std::size_t> with_links_;
  std::size_t edges_ = 0;
  std::size_t sampled_ = 0;
  std::vector<SelectionEvaluator::Entry> entries_;
  std::vector<SelectionEvaluator::Known> known_;
};

}  // namespace lossnet::analytic
