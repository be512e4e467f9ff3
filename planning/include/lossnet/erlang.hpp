// Erlang's loss formula E(erlangs, circuits) and its inverses. E is 1 with no circuits, whatever
// the load. Each function throws InputError for a value out of range or a question with no answer.
#pragma once

#include <cstdint>

namespace lossnet {

constexpr std::int64_t kMaxCircuits = 1'000'000'000'000;

/// ln E, which keeps its digits where E underflows; minus infinity if E is 0. Takes time
/// √circuits at most.
double erlang_ln_blocking(double erlangs, std::int64_t circuits);

/// The least circuits at which E is at most `blocking`.
std::int64_t erlang_circuits(double erlangs, double blocking);

/// The largest load at which E is at most `blocking`.
double erlang_load(std::int64_t circuits, double blocking);

/// The same three for any real number of circuits x, by the continuous Erlang formula
/// E(a, x) = a^x e^-a / Γ(x + 1, a), which is Erlang's own at whole numbers.
double continuous_erlang_ln_blocking(double erlangs, double circuits);
double continuous_erlang_circuits(double erlangs, double blocking);
double continuous_erlang_load(double circuits, double blocking);

/// The offered load a at which the circuits carry a (1 - E) = `carried` Erlangs.
double erlang_offered_load(double carried, double circuits);

}  // namespace lossnet
