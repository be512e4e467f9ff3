#include "planning/dimension/simulated/local_model.hpp"

#include <algorithm>
#include <cmath>

namespace lossnet::planning {
namespace {

// A smooth measure of how near the goals are to being missed, which the nearest dominate.
double nearness(double excess) {
  return std::exp(8 * std::min(excess, 0.0)) + 8 * std::max(excess, 0.0);
}

}  // namespace

double LocalModel::Term::at(int modules) const {
  return std::log1p(share * std::max(std::expm1(std::min(-decay * modules, 50.0)), -1 + 1e-15));
}

void LocalModel::add_goal(double excess, std::span<const Effect> effects) {
  for (const Effect& effect : effects) {
    by_link_[effect.link].push_back({excesses_.size(), effect.share, effect.decay});
  }
  excesses_.push_back(excess);
}

std::vector<double> LocalModel::excesses(const std::vector<int>& change) const {
  Point point{std::vector<int>(links_.size()), excesses_};
  for (std::size_t link = 0; link < links_.size(); ++link) move(point, link, change[link]);
  return point.excesses;
}

void LocalModel::move(Point& point, std::size_t link, int modules) const {
  const int before = std::exchange(point.change[link], point.change[link] + modules);
  point.cost += modules * links_[link].cost;
  for (const Term& term : by_link_[link]) {
    point.excesses[term.goal] += term.at(before + modules) - term.at(before);
  }
}

// Adds the module that takes most off the excesses above 0 for its cost, while there is one.
void LocalModel::repair(Point& point) const {
  while (true) {
    std::size_t best = links_.size();
    double best_worth = 0;
    for (std::size_t link = 0; link < links_.size(); ++link) {
      const int now = point.change[link];
      if (now == links_[link].most) continue;
      double gain = 0;
      for (const Term& term : by_link_[link]) {
        const double excess = point.excesses[term.goal];
        if (excess > 0) gain += std::min(excess, term.at(now) - term.at(now + 1));
      }
      if (gain <= best_worth * links_[link].cost) continue;
      best = link;
      best_worth = gain / links_[link].cost;
    }
    if (best == links_.size()) return;
    move(point, best, 1);
  }
}

// Removes the module that brings the goals least near for its cost, while one can go.
void LocalModel::prune(Point& point, std::size_t kept) const {
  while (true) {
    std::size_t best = links_.size();
    double least_harm = HUGE_VAL;
    for (std::size_t link = 0; link < links_.size(); ++link) {
      const int now = point.change[link];
      if (link == kept || now == links_[link].least) continue;
      double harm = 0;
      for (const Term& term : by_link_[link]) {
        const double excess = point.excesses[term.goal];
        const double after = excess + term.at(now - 1) - term.at(now);
        harm += after > 0 ? HUGE_VAL : nearness(after) - nearness(excess);
        if (after > 0) break;
      }
      if (harm >= least_harm * links_[link].cost) continue;
      best = link;
      least_harm = harm / links_[link].cost;
    }
    if (best == links_.size()) return;
    move(point, best, -1);
  }
}

std::vector<int> LocalModel::plain_change() const {
  Point point{std::vector<int>(links_.size()), excesses_};
  repair(point);
  if (point.cost == 0) prune(point, links_.size());
  return point.change;
}

// Then a module more on one link may let several go elsewhere. Large problems go without that step.
std::vector<int> LocalModel::cheapest_change() const {
  constexpr std::size_t kMostWork = 20'000'000;
  Point best{std::vector<int>(links_.size()), excesses_};
  repair(best);
  prune(best, links_.size());
  std::size_t terms = 0;
  for (const std::vector<Term>& own : by_link_) terms += own.size();
  std::size_t work = 0;
  for (std::size_t link = 0, failures = 0; failures < links_.size() && work < kMostWork;
       link = (link + 1) % links_.size(), work += 3 * terms) {
    ++failures;
    if (best.change[link] == links_[link].most) continue;
    Point other = best;
    move(other, link, 1);
    prune(other, link);
    if (other.cost > best.cost - 1e-9 * links_[link].cost) continue;
    best = std::move(other);
    failures = 0;
  }
  return best.change;
}

}  // namespace lossnet::planning
