#include <algorithm>

#include <numeric>
#include <set>
#include <utility>

#include "src/planning/dimension_problem.hpp"
#include "src/workers.hpp"

namespace lossnet::analytic {
namespace {

// Steps of the link recursion that one pass over every smaller capacity may take unasked.
constexpr double kExhaustiveWork = 3e7;

struct LinkCut {
  std::size_t link = 0;
  int capacity = 0;
};

bool blocks_no_less(const std::vector<double>& blocking, const std::vector<double>& other) {
  return std::equal(blocking.begin(), blocking.end(), other.begin(),
                    [](double a, double b) { return a >= b * (1 - 1e-9); });
}

class Shrinker {
 public:
  Shrinker(SizingProblem& problem, SizingTrial& best)
      : problem_(problem),
        best_(best),
        workers_(problem.control.threads),
        order_(problem.links.size()) {
    std::iota(order_.begin(), order_.end(), 0);
    std::stable_sort(order_.begin(), order_.end(), [&](std::size_t a, std::size_t b) {
      return problem.links[a].cost > problem.links[b].cost;
    });
  }

  // The links take turns, so that they share the slack. A step doubles while it succeeds.
  void trim() {
    std::vector<int> steps(order_.size(), 1);
    for (std::vector<LinkCut> cuts;; cuts.clear()) {
      for (const std::size_t l : order_) {
        steps[l] = std::min(steps[l], room(l));
        if (steps[l] > 0) cuts.push_back({l, best_.capacities[l] - steps[l]});
      }
      if (cuts.empty() || problem_.stopped()) return;
      make(cuts, "trimming");
      for (const LinkCut& cut : cuts) {
        int& step = steps[cut.link];
        step = best_.capacities[cut.link] == cut.capacity ? 2 * step : step / 2;
      }
    }
  }

  // Tries the smaller capacities of every link until none is left that meets the targets.
  void finish(bool every) {
    for (bool changed = true; changed && !problem_.stopped();) {
      std::vector<LinkCut> cuts;
      for (const std::size_t l : order_) add_cuts(l, every, cuts);
      changed = make(cuts, "checking each link");
    }
  }

  [[nodiscard]] bool every_is_cheap() const {
    double solves = 0;
    for (const std::size_t l : order_) solves += room(l);
    return solves * solve_work() <= kExhaustiveWork;
  }

 private:
  [[nodiscard]] double solve_work() const {
    const double units = std::accumulate(best_.capacities.begin(), best_.capacities.end(), 0.0);
    return problem_.route_work + units * static_cast<double>(problem_.scenario.classes().size()) *
                                     (problem_.alternates ? 5 : 1);
  }

  [[nodiscard]] int room(std::size_t l) const {
    return best_.capacities[l] - problem_.links[l].floor;
  }

  // Unless `every`, it keeps one unit less, and below that only the dips of the link's curve: where
  // it blocks some class less than at the first capacity kept, and some less than at the last.
  void add_cuts(std::size_t l, bool every, std::vector<LinkCut>& cuts) {
    SizingLink& link = problem_.links[l];
    std::vector<double> first;
    std::vector<double> last;
    for (int c = best_.capacities[l] - 1; c >= link.floor && !problem_.stopped(); --c) {
      if (!every) {
        const std::vector<double>& blocking = link.curve.at(c);
        if (first.empty()) {
          first = blocking;
        } else if (blocks_no_less(blocking, first) || blocks_no_less(blocking, last)) {
          continue;
        }
        last = blocking;
      }
      cuts.push_back({l, c});
    }
  }

  // Makes, in order, each cut that keeps the targets. Threads solve ahead; what they find after a
  // success is dropped, so that their number changes nothing.
  bool make(const std::vector<LinkCut>& cuts, std::string_view stage) {
    bool changed = false;
    for (std::size_t next = 0; next < cuts.size() && !problem_.stopped();) {
      problem_.report(stage, static_cast<double>(next) / static_cast<double>(cuts.size()));
      std::vector<SizingTrial> trials(std::min(workers_.count(), cuts.size() - next));
      const auto steps = static_cast<std::size_t>(1000 * solve_work()) * trials.size();
      workers_.for_each(trials.size(), steps, [&](std::size_t i, std::size_t) {
        std::vector<int> capacities = best_.capacities;
        capacities[cuts[next + i].link] = cuts[next + i].capacity;
        trials[i] = refused_.contains(capacities) ? SizingTrial{.capacities{}, .converged = true}
                                                  : problem_.attempt(std::move(capacities), 1);
      });
      for (SizingTrial& trial : trials) {
        ++next;
        if (trial.met) {
          best_ = std::move(trial);
          refused_.clear();
          changed = true;
          break;
        }
        problem_.unconverged += trial.converged || problem_.stopped() ? 0 : 1;
        refused_.insert(std::move(trial.capacities));
      }
    }
    return changed;
  }

  SizingProblem& problem_;
  SizingTrial& best_;
  Workers workers_;
  std::vector<std::size_t> order_;      ///< The dearest link first.
  std::set<std::vector<int>> refused_;  ///< Since the last success.
};

}  // namespace

bool shrink_capacities(SizingProblem& problem, SizingTrial& best) {
  Shrinker shrinker(problem, best);
  shrinker.trim();
  shrinker.finish(false);
  const bool every = problem.options.exhaustive || shrinker.every_is_cheap();
  if (every) shrinker.finish(true);
  return every && !problem.stopped();
}

}  // namespace lossnet::analytic
