// What the parts of the methods with correlated links share. docs/correlated.md derives those.
#pragma once

#include <Eigen/Core>
#include <algorithm>
#include <vector>

#include "lossnet/scenario.hpp"

namespace lossnet::analytic {

/// A link has one port for all its calls or, if alternates are subject to reservation, one for
/// first routes and one for alternates. Correlations are between ports. A flow is one class at one
/// port.
struct Ports {
  explicit Ports(const Scenario& scenario)
      : links(static_cast<int>(scenario.links().size())),
        classes(static_cast<int>(scenario.classes().size())),
        per_link(std::ranges::any_of(scenario.classes(), &TrafficClass::reserve_alternate) ? 2
                                                                                           : 1) {}

  [[nodiscard]] int size() const { return links * per_link; }
  [[nodiscard]] int of(LinkId link, bool alternate) const {
    return link * per_link + (alternate ? per_link - 1 : 0);
  }
  [[nodiscard]] int flows() const { return size() * classes; }
  [[nodiscard]] int flow(int port, ClassId traffic_class) const {
    return port * classes + traffic_class;
  }

  int links;
  int classes;
  int per_link;
};

/// That a link refuses a flow, as the event that a standard normal variable Z exceeds `threshold`.
struct Refusal {
  double probability = 0;
  double admit = 1;  ///< 1 - probability, with its digits.
  double threshold = 0;
  double density = 0;  ///< Of Z at the threshold.
};

/// What routing does, in bandwidth per unit time. The matrices are by port, and their column is
/// the port whose refusals are the cause.
struct Traffic {
  explicit Traffic(const Ports& ports)
      : carried(ports.flows()),
        admitted(ports.size()),
        on_alternates(ports.links),
        overflow(ports.size(), ports.size()),
        passed_on(ports.size(), ports.size()),
        thinned(ports.size(), ports.size()),
        shared(ports.size(), ports.size()) {
    clear();
  }

  void clear() {
    std::ranges::fill(carried, 0);
    std::ranges::fill(admitted, 0);
    std::ranges::fill(on_alternates, 0);
    overflow.setZero();
    passed_on.setZero();
    thinned.setZero();
    shared.setZero();
  }

  std::vector<double> carried;        ///< By flow, in Erlangs.
  std::vector<double> admitted;       ///< By port.
  std::vector<double> on_alternates;  ///< By link: what it admits on alternate routes.
  Eigen::MatrixXd overflow;   ///< What the row admits because the column refuses first routes.
  Eigen::MatrixXd passed_on;  ///< The part of all that which the column refuses on an alternate.
  Eigen::MatrixXd thinned;    ///< What the row would admit if the column did not refuse.
  Eigen::MatrixXd shared;     ///< The rate of calls that both admit, times their bandwidth squared.
};

}  // namespace lossnet::analytic
