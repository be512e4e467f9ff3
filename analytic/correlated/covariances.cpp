#include "analytic/correlated/covariances.hpp"

#include <cmath>

#include "analytic/correlated/normal.hpp"

namespace lossnet::analytic {
namespace {

// A first-order estimate r of a correlation can pass 1. It is read as the regression coefficient of
// one variable on another, over the residual's standard deviation.
double bounded_correlation(double r) { return std::clamp(r / std::sqrt(1 + r * r), -0.97, 0.97); }

}  // namespace

Covariances::Covariances(const Ports& ports, std::span<const LinkModes> links)
    : ports_(ports),
      links_(links),
      modes_(Eigen::MatrixXd::Identity(Eigen::Index{kModes} * ports.links,
                                       Eigen::Index{kModes} * ports.links)),
      with_refusals_(Eigen::MatrixXd::Zero(modes_.rows(), ports.size())),
      sizes_(Eigen::VectorXd::Ones(modes_.rows())),
      own_(ports.links),
      correlations_(Eigen::MatrixXd::Zero(ports.size(), ports.size())) {}

// A mode that lives in rare states is large there, and its covariances are as much smaller. Their
// product changes little when those states' probabilities change by orders of magnitude.
void Covariances::follow_modes() {
  Eigen::VectorXd sizes = Eigen::VectorXd::Ones(modes_.rows());
  for (int j = 0; j < ports_.links; ++j) {
    for (std::size_t k = 0; k < links_[j].knots(); ++k) {
      sizes.segment<kModes>(Eigen::Index{kModes} * j) += links_[j].modes_at(k).cwiseAbs();
    }
  }
  const Eigen::VectorXd factors = sizes_.cwiseQuotient(sizes).cwiseMin(1);
  modes_ = factors.asDiagonal() * modes_ * factors.asDiagonal();
  modes_.diagonal().setOnes();
  sizes_ = sizes;
}

void Covariances::project() {
  for (int y = 0; y < ports_.size(); ++y) {
    const LinkModes::Port& port = port_at(y);
    const ModeVector relative = port.refusing / std::max(port.refusal, 1e-250);
    with_refusals_.col(y).noalias() =
        modes_.middleCols<kModes>(Eigen::Index{kModes} * (y / ports_.per_link))
            .lazyProduct(relative);
  }
}

// Other links act on link j through the rate R_x at which they let its port x admit bandwidth,
// which is linear in their refusals. With X_jk = Σ_x push_x Cov(R_x, ψ_k), a stationary network has
//
//   κ_j C_jk + C_jk κ_k = (X_jk − X_jj C_jk) + (X_kj − X_kk C_kj)' + 2 Σ_xy shared_xy jump_x
//   jump_y'.
//
// The terms in X_jj take out what the link's profiles, and so its decay rates κ, hold already. The
// last term is the noise of the calls that arrive at both links and leave both at once.
void Covariances::improve(const Traffic& traffic) {
  constexpr double kRelaxation = 0.8;
  caused_ = traffic.overflow + traffic.passed_on;
  follow_modes();
  project();
  with_rates_.noalias() = with_refusals_ * (caused_ - traffic.thinned).transpose();
  const int kinds = ports_.per_link;
  const auto driven = [&](int j, int k) {
    ModeMatrix x = ModeMatrix::Zero();
    for (int kind = 0; kind < kinds; ++kind) {
      x.noalias() +=
          links_[j].port(kind).push * of_link(with_rates_, k, j * kinds + kind).transpose();
    }
    return x;
  };
  for (int k = 0; k < ports_.links; ++k) {
    own_[k] = driven(k, k);
    for (int j = 0; j < k; ++j) {
      const ModeMatrix old = block(j, k);
      ModeMatrix sum = driven(j, k) + driven(k, j).transpose();
      sum.noalias() -= own_[j] * old;
      sum.noalias() -= old * own_[k].transpose();
      for (int kind = 0; kind < kinds; ++kind) {
        sum.noalias() += 2 * traffic.shared(j * kinds + kind, k * kinds + kind) *
                         links_[j].port(kind).jump * links_[k].port(kind).jump.transpose();
      }
      const auto both = [](const ModeVector& rows, const ModeVector& columns) {
        return ModeMatrix(rows.replicate<1, kModes>() + columns.transpose().replicate<kModes, 1>());
      };
      const ModeMatrix rates = both(links_[j].decay_rates(), links_[k].decay_rates());
      const ModeMatrix inertia =
          both(own_[j].diagonal().cwiseMax(0), own_[k].diagonal().cwiseMax(0));
      const ModeMatrix step = (sum - rates.cwiseProduct(old)).cwiseQuotient(rates + inertia);
      const ModeMatrix next = (old + kRelaxation * step).cwiseMin(1).cwiseMax(-1);
      block(j, k) = next;
      block(k, j) = next.transpose();
    }
  }
  project();

  // To first order, two events of a Gaussian copula have the covariance ρ φ(u_x) φ(u_y).
  std::vector<ModeVector> per_density;
  for (int y = 0; y < ports_.size(); ++y) {
    const LinkModes::Port& port = port_at(y);
    const double density = std::max(port.density, 1e-250);
    const double ratio = port.refusal / density;
    per_density.emplace_back(port.refusing / density);
    for (int x = 0; x < y - y % kinds; ++x) {
      correlations_(x, y) = correlations_(y, x) =
          bounded_correlation(ratio * per_density[x].dot(of_link(with_refusals_, x / kinds, y)));
    }
  }
}

// A steeper profile raises the link's variance, which flattens the next profile. This is Newton's
// step for that loop, in the slowest mode.
double Covariances::safe_step(int link) const {
  return 1 / (1 + std::max(0.0, own_[link](0, 0)) / links_[link].decay_rates()[0]);
}

Covariances::Cause Covariances::pool(int port, const Eigen::MatrixXd& traffic) const {
  Cause cause;
  for (int y = 0; y < ports_.size(); ++y) {
    const double weight = traffic(port, y);
    if (weight == 0) continue;
    cause.traffic += weight;
    cause.probability += weight * port_at(y).refusal;
    cause.correlation += weight * of_link(with_refusals_, port / ports_.per_link, y);
  }
  cause.probability /= std::max(cause.traffic, 1e-300);
  return cause;
}

// Given the link's state, the copula's variable of a cause has the mean r·ψ and the variance 1 −
// r². Overflow is in proportion to the probability that its cause then refuses.
void Covariances::find_profile(int port, const Traffic& traffic, std::span<double> profile) const {
  std::ranges::fill(profile, 1);
  const double carried = traffic.admitted[port];
  if (!(carried > 0)) return;
  const int j = port / ports_.per_link;
  const LinkModes& link = links_[j];
  const auto normalise = [&](std::span<double> values) {
    double mean = 0;
    for (std::size_t k = 0; k < values.size(); ++k) mean += link.weight_at(k) * values[k];
    for (double& value : values) value /= mean;
  };
  // Sets the probability that the cause refuses at each knot, over its mean.
  const auto relative_refusal = [&](const Cause& cause, double amount, std::span<double> values) {
    const double threshold = normal_threshold(cause.probability);
    const ModeVector r =
        cause.correlation * (cause.probability / normal_density(threshold) / amount);
    const double length = r.norm();
    const double bounded = bounded_correlation(length);
    const ModeVector slope = length > 0 ? ModeVector(r * (bounded / length)) : r;
    const double per_deviation = 1 / std::sqrt(1 - bounded * bounded);
    double highest = 1e-300;  // a fuller link makes no cause less likely
    for (std::size_t k = values.size(); k-- > 0;) {
      const double tail =
          NormalTail::table()((threshold - slope.dot(link.modes_at(k))) * per_deviation);
      values[k] = highest = std::max(highest, tail);
    }
    normalise(values);
  };

  const double overflow = port == ports_.of(j, true) ? traffic.on_alternates[j] : 0;
  if (const Cause cause = pool(port, caused_); cause.traffic > 0 && overflow > 0) {
    relative_refusal(cause, overflow, profile);
    const double share = std::min(1.0, overflow / carried);
    for (double& value : profile) value = 1 - share + share * value;
  }
  if (const Cause cause = pool(port, traffic.thinned); cause.traffic > 0) {
    std::array<double, 64> room{};  // for the knots of any capacity
    const std::span<double> refusals = std::span(room).first(profile.size());
    relative_refusal(cause, cause.traffic, refusals);
    constexpr double kMostThinning =
        0.7;  // the first order is no guide beyond it, in deep overload
    const double odds = cause.traffic / carried;
    for (std::size_t k = 0; k < profile.size(); ++k) {
      profile[k] *= std::exp(-std::clamp(odds * (refusals[k] - 1), -kMostThinning, kMostThinning));
    }
  }
  // States that the link all but never falls to follow those above them.
  constexpr double kSeldom = 0.01;
  double below = 1;
  for (std::size_t k = 1; k < profile.size(); ++k) {
    below -= link.weight_at(k - 1);
    profile[k] = std::lerp(profile[k - 1], profile[k], std::clamp(below / kSeldom, 0.0, 1.0));
  }
  normalise(profile);
}

}  // namespace lossnet::analytic
