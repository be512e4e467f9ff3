#pragma once

#include <cstdint>
#include <vector>

#include "lossnet/routes.hpp"

namespace lossnet::analytic {

struct LinkUse {
  LinkId link = 0;
  std::vector<std::uint32_t> routes;  ///< Those that use it, in order.
};

/// The links of the routes, in an order of testing that tends to keep their diagram small.
std::vector<LinkUse> order_links(RouteList routes);

}  // namespace lossnet::analytic
