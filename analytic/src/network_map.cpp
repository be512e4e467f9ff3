#include "src/network_map.hpp"

#include <algorithm>
#include <limits>
#include <numeric>

namespace lossnet::analytic {
namespace {

constexpr double kUndefined = std::numeric_limits<double>::quiet_NaN();

double share_of(double part, double whole) { return whole > 0 ? part / whole : kUndefined; }

}  // namespace

NetworkMap::NetworkMap(const Scenario& scenario, const Streams& streams, LinkSolver link_model,
                       RouteModel& route_model, Workers& workers)
    : scenario_(scenario),
      streams_(streams),
      link_model_(link_model),
      route_model_(route_model),
      workers_(workers),
      admission_(streams.size(), {kUndefined, kUndefined}),
      mean_busy_(scenario.links().size(), kUndefined),
      demand_blocking_(scenario.demands().size(), kUndefined),
      scratch_(workers.count()) {
  for (LinkId link = 0; link < std::ssize(scenario.links()); ++link) {
    link_steps_ += (5 + streams.on(link).size()) * scenario.links()[link].capacity;
  }
}

void NetworkMap::operator()(std::span<const double> loads, std::span<double> image) {
  workers_.for_each(mean_busy_.size(), link_steps_, [&](std::size_t link, std::size_t worker) {
    solve_link(static_cast<LinkId>(link), loads, scratch_[worker]);
  });
  std::fill(image.begin(), image.end(), 0.0);
  route_model_.route({.admission = admission_, .erlangs = image, .blocking = demand_blocking_});
}

void NetworkMap::solve_link(LinkId link, std::span<const double> loads, Scratch& scratch) {
  const LinkLoad load{.capacity = scenario_.links()[link].capacity,
                      .streams = streams_.on(link),
                      .erlangs = streams_.part(link, loads)};
  link_model_(load, scratch.busy);
  scratch.free.assign_busy(scratch.busy);
  const std::span<Admission> admission = streams_.part(link, std::span(admission_));
  for (std::size_t k = 0; k < admission.size(); ++k) {
    const int threshold = load.streams[k].threshold;
    admission[k] = {scratch.free.at_least(threshold), scratch.free.below(threshold)};
  }
  mean_busy_[link] = scratch.free.mean_busy();
  route_model_.observe(load, link, scratch.free);
}

Blocking NetworkMap::blocking() const {
  const std::size_t classes = scenario_.classes().size();
  Blocking result;
  result.demands = demand_blocking_;
  std::vector<double> offered(classes);
  std::vector<double> lost(classes);
  for (std::size_t d = 0; d < result.demands.size(); ++d) {
    const Demand& demand = scenario_.demands()[d];
    if (result.demands[d] > 1) result.demands[d] = 1;  // by rounding
    offered[demand.traffic_class] += demand.rate;
    lost[demand.traffic_class] += demand.rate * result.demands[d];
  }
  for (std::size_t s = 0; s < classes; ++s) result.classes.push_back(share_of(lost[s], offered[s]));
  result.network = share_of(std::accumulate(lost.begin(), lost.end(), 0.0),
                            std::accumulate(offered.begin(), offered.end(), 0.0));

  for (LinkId link = 0; link < std::ssize(mean_busy_); ++link) {
    LinkSolution& one = result.links.emplace_back();
    one.utilisation = share_of(mean_busy_[link], scenario_.links()[link].capacity);
    if (one.utilisation > 1) one.utilisation = 1;
    for (ClassId s = 0; s < std::ssize(offered); ++s) {
      one.blocking.push_back(admission_[streams_.index(link, s, false)].refuse);
    }
  }
  return result;
}

}  // namespace lossnet::analytic
