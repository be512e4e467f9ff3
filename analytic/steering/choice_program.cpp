#include "analytic/steering/choice_program.hpp"

#include <algorithm>

namespace lossnet::analytic {
namespace {

class ChoiceCompiler {
 public:
  // The diagram reuses its nodes' numbers. The derivatives need every node's flow, so here each
  // node gets a place of its own.
  ChoiceCompiler(const RouteDiagram& diagram, ChoiceProgram& program) : program_(program) {
    program.tests = diagram.tests;
    program.places = ChoiceProgram::kFirstTest + static_cast<std::uint32_t>(diagram.tests.size());
    std::vector<std::uint32_t> place(diagram.nodes);
    place[diagram.root] = 1;
    for (std::size_t e = 0; e < diagram.edges.size();) {
      const std::uint32_t to = diagram.edges[e].to;
      for (; e < diagram.edges.size() && diagram.edges[e].to == to; ++e) {
        const RouteDiagram::Edge& edge = diagram.edges[e];
        arcs_.push_back({place[edge.from / kBytes], program.places, edge.test / kBytes});
        emit(program.forward, program.places, arcs_.back().from,
             ChoiceProgram::kFirstTest + arcs_.back().test);
      }
      place[to / kBytes] = program.places++;
    }
    program.outcomes.assign(place.begin(), place.begin() + diagram.outcomes);
    nodes_ = program.places;
    std::sort(arcs_.begin(), arcs_.end(), [](const Arc& a, const Arc& b) {
      return a.from != b.from ? a.from > b.from : a.test < b.test;
    });
  }

  // Adds the backward pass of one outcome, and notes its slopes by the links that are `wanted`.
  void differentiate(std::uint32_t outcome, const std::vector<char>& wanted,
                     std::vector<Product>& terms) {
    if (outcome == 0) return;  // it never happens
    const auto first = std::find(wanted.begin(), wanted.end(), 1) - wanted.begin();
    back_.assign(nodes_, 0);
    back_[outcome] = 1;
    for (const Arc& arc : arcs_) {
      if (back_[arc.to] == 0) continue;
      const std::uint32_t link = program_.tests[arc.test].link;
      if (wanted[link] != 0) slopes_.push_back({arc.test, arc.from, back_[arc.to]});
      if (link <= first) continue;  // no wanted link is tested before this one
      if (back_[arc.from] == 0) back_[arc.from] = program_.places++;
      emit(terms, back_[arc.from], ChoiceProgram::kFirstTest + arc.test, back_[arc.to]);
    }
  }

  // Adds up the noted slopes, test by test.
  std::vector<ChoiceProgram::Slope> gather(std::vector<Product>& terms) {
    std::stable_sort(slopes_.begin(), slopes_.end(),
                     [](const Product& a, const Product& b) { return a.to < b.to; });
    std::vector<ChoiceProgram::Slope> sums;
    for (std::size_t k = 0; k < slopes_.size(); ++k) {
      if (k == 0 || slopes_[k].to != slopes_[k - 1].to) {
        sums.push_back({program_.tests[slopes_[k].to], program_.places++});
      }
      emit(terms, sums.back().place, slopes_[k].left, slopes_[k].right);
    }
    slopes_.clear();
    return sums;
  }

 private:
  static constexpr std::uint32_t kBytes = sizeof(Lanes);
  struct Arc {
    std::uint32_t from = 0;
    std::uint32_t to = 0;
    std::uint32_t test = 0;
  };

  static void emit(std::vector<Product>& terms, std::uint32_t to, std::uint32_t left,
                   std::uint32_t right) {
    terms.push_back({to * kBytes, left * kBytes, right * kBytes});
  }

  ChoiceProgram& program_;
  std::vector<Arc> arcs_;  // later nodes first
  std::uint32_t nodes_ = 0;
  std::vector<std::uint32_t> back_;  // the place of each node's back_m; 0 if it has none
  std::vector<Product> slopes_;      // each is a test's number, and the places of two factors
};

}  // namespace

std::optional<ChoiceProgram> compile_choice(RouteList routes, bool with_first,
                                            std::span<const LinkState> states,
                                            std::size_t most_nodes) {
  const std::size_t skipped = with_first ? 0 : 1;
  const std::size_t count = routes.size() - skipped;
  const std::vector<LinkUse> uses = order_links(routes, skipped);
  const auto diagram = build_diagram(uses, count, with_first, states, most_nodes);
  if (!diagram) return std::nullopt;
  ChoiceProgram program;
  for (const LinkUse& use : uses) program.links.push_back(use.link);
  ChoiceCompiler compiler(*diagram, program);
  std::vector<char> wanted(uses.size());
  for (std::uint32_t m = 0; m < count; ++m) {
    for (std::size_t v = 0; v < uses.size(); ++v) {
      wanted[v] = std::binary_search(uses[v].routes.begin(), uses[v].routes.end(), m) ? 1 : 0;
    }
    compiler.differentiate(program.outcomes[m], wanted, program.backward);
    if (program.places > most_nodes) return std::nullopt;
  }
  program.carried = compiler.gather(program.backward);
  wanted.assign(uses.size(), 1);
  compiler.differentiate(program.outcomes[count], wanted, program.blame);
  program.lost = compiler.gather(program.blame);
  return program;
}

}  // namespace lossnet::analytic
