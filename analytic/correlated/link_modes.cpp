#include "analytic/correlated/link_modes.hpp"

#include <Eigen/Cholesky>
#include <Eigen/Eigenvalues>
#include <cmath>

namespace lossnet::analytic {

LinkModes::LinkModes(const VariableRateLink& link)
    : ports_(link.ports().size()), basis_(link.capacity() + 1) {
  for (int free = 0; free < link.capacity(); free += 1 + free / 2)
    knots_.push_back({link.capacity() - free});
  knots_.push_back({0});
}

void LinkModes::interpolate(std::span<const double> at_knots, std::span<double> values) const {
  values[0] = at_knots.back();
  for (std::size_t k = 0; k + 1 < knots_.size(); ++k) {
    const int high = knots_[k].busy;
    const int low = knots_[k + 1].busy;
    const double slope = (at_knots[k] - at_knots[k + 1]) / (high - low);
    for (int n = low + 1; n < high; ++n) values[n] = at_knots[k + 1] + slope * (n - low);
    values[high] = at_knots[k];
  }
}

void LinkModes::weigh_knots(const VariableRateLink& link) {
  const std::vector<double>& busy = link.busy();
  for (Knot& knot : knots_) knot.weight = busy[knot.busy];
  for (std::size_t k = 0; k + 1 < knots_.size(); ++k) {
    const int low = knots_[k + 1].busy;
    const double per_unit = 1.0 / (knots_[k].busy - low);
    double all = 0;
    double upper = 0;
    for (int n = std::max(low + 1, link.least_busy()); n < knots_[k].busy; ++n) {
      all += busy[n];
      upper += busy[n] * (n - low) * per_unit;
    }
    knots_[k].weight += upper;
    knots_[k + 1].weight += all - upper;
  }
}

// The basis has the busy units, the ports' refusals, and exponentials in the free capacity. The
// first of those falls off over a standard deviation or, at light load, as fast as the
// probabilities grow.
void LinkModes::lay_basis(const VariableRateLink& link) {
  constexpr double kTiny = 1e-100;
  double mean = kTiny;
  double variance = kTiny;
  for (const VariableRateLink::Flow& flow : link.flows()) {
    mean += flow.erlangs * flow.bandwidth;
    variance += flow.erlangs * flow.bandwidth * flow.bandwidth;
  }
  const int capacity = link.capacity();
  const double decay =
      std::min(2.0, std::max(std::log(capacity / mean) * mean / variance, 1 / std::sqrt(variance)));
  const double slow = std::exp(-decay);
  const double fast = slow * slow * slow;
  ModeVector next(capacity, 1, ports_.size() == 1 ? 1 : 0, 0);
  for (int n = capacity; n >= 0; --n) {
    basis_[n] = next;
    next = ModeVector(n - 1, next[1] > kTiny ? next[1] * slow : 0,
                      next[2] > kTiny ? next[2] * fast : 0, 0);
  }
  for (const VariableRateLink::Flow& flow : link.flows()) {
    for (int n = flow.admitting; n <= capacity; ++n)
      basis_[n][kModes - 1 - flow.port] += flow.share;
  }
  ModeVector centre = ModeVector::Zero();
  for (int n = link.least_busy(); n <= capacity; ++n) centre += link.busy()[n] * basis_[n];
  for (ModeVector& values : basis_) values -= centre;
}

// The generator is taken to be reversible, as the recursion takes it. Its Dirichlet form is then
// D(f, g) = Σ_k Σ_n p(n) λ_k(n) (f(n + b_k) − f(n)) (g(n + b_k) − g(n)). This also sets the ports,
// in terms of the basis.
ModeMatrix LinkModes::dirichlet_form(const VariableRateLink& link,
                                     std::span<const Refusal> refusals) {
  const std::vector<double>& busy = link.busy();
  for (std::size_t kind = 0; kind < ports_.size(); ++kind) {
    ports_[kind] = {link.ports()[kind].refusal, link.ports()[kind].density};
  }
  ModeMatrix form = ModeMatrix::Zero();
  for (std::size_t k = 0; k < link.flows().size(); ++k) {
    const VariableRateLink::Flow& flow = link.flows()[k];
    if (flow.admitting <= link.least_busy()) continue;
    const VariableRateLink::Port& offers = link.ports()[flow.port];
    Port& port = ports_[flow.port];
    ModeVector push = ModeVector::Zero();
    ModeVector jump = ModeVector::Zero();
    ModeMatrix squares = ModeMatrix::Zero();
    for (int n = link.least_busy(); n < flow.admitting; ++n) {
      const ModeVector change = basis_[n + flow.bandwidth] - basis_[n];
      const ModeVector weighted = busy[n] * offers.profile[n] * change;
      push += busy[n] * change;
      jump += weighted;
      squares.noalias() += weighted * change.transpose();
    }
    form += flow.erlangs * flow.departure_rate * offers.scale * squares;
    port.push += flow.share / (flow.bandwidth * refusals[k].admit) * push;
    port.jump +=
        flow.share * offers.scale / (flow.bandwidth * std::max(flow.admitted, 1e-250)) * jump;
    for (int n = flow.admitting; n <= link.capacity(); ++n) {
      port.refusing += flow.share * busy[n] * basis_[n];
    }
  }
  return form;
}

// The Rayleigh-Ritz method: in terms of the basis, the modes v and their rates κ solve D v = κ Cov
// v.
void LinkModes::find(const VariableRateLink& link, std::span<const Refusal> refusals) {
  lay_basis(link);
  weigh_knots(link);
  ModeMatrix form = dirichlet_form(link, refusals);
  ModeMatrix covariance = ModeMatrix::Zero();
  for (int n = link.least_busy(); n <= link.capacity(); ++n) {
    covariance.noalias() += (link.busy()[n] * basis_[n]) * basis_[n].transpose();
  }

  // The ridge turns what the basis repeats into modes that decay at once and touch nothing.
  constexpr double kRidge = 1e-9;
  const ModeVector unit =
      (covariance.diagonal().array() > 1e-250).select(covariance.diagonal().array().rsqrt(), 0);
  covariance = unit.asDiagonal() * covariance * unit.asDiagonal();
  form = unit.asDiagonal() * form * unit.asDiagonal();
  covariance.diagonal().array() += kRidge;
  form.diagonal().array() += kRidge * 10 * form.trace() + 1e-250;
  const ModeMatrix whiten = covariance.llt().matrixL().solve(ModeMatrix::Identity());
  const Eigen::SelfAdjointEigenSolver<ModeMatrix> eigen(whiten * form * whiten.transpose());
  decay_rates_ = eigen.eigenvalues().cwiseMax(1e-250);
  ModeMatrix to_modes = eigen.eigenvectors().transpose() * whiten * unit.asDiagonal();
  // Signs must not flip between iterations, since the covariances are kept.
  const ModeVector at_full = to_modes * basis_.back();
  for (int a = 0; a < kModes; ++a) to_modes.row(a) *= at_full[a] < 0 ? -1 : 1;

  for (Port& port : ports_) {
    for (ModeVector* one : {&port.refusing, &port.push, &port.jump}) *one = to_modes * *one;
  }
  for (Knot& knot : knots_) knot.modes = to_modes * basis_[knot.busy];
}

}  // namespace lossnet::analytic
