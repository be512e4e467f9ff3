// Links that are out of service.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "lossnet/scenario.hpp"

namespace lossnet {

/// The scenario with these links out of service. Links and demands keep their positions, and both
/// directions of a duplex link go down together. A link that is down already stays as it is.
///
/// Routes are generated as if the links did not exist. A pair with given routes keeps those that
/// are whole, and gets generated ones if none is. With `keep_routes` no route is generated, and the
/// broken ones are dropped. Either way a pair's first remaining route is its first route, to which
/// `reserve_alternate` does not apply, and a pair with no route has blocking 1.
///
/// The outage is part of the result's spec, as Link::state, so varied() and write_scenario() keep
/// it. Throws InputError for a link that the scenario does not have.
Scenario with_links_down(const Scenario& scenario, const std::vector<LinkId>& links,
                         bool keep_routes = false);

/// The links that are out of service. A duplex link is listed once, by its first direction.
std::vector<LinkId> links_down(const Scenario& scenario);

/// The link that has this name, or else the one between two nodes, written "A:B". Only one-way
/// links need the nodes in order. "A:B#2" is the second of several such links. Throws InputError,
/// with the nearest name, if there is no such link or more than one.
LinkId find_link(const Scenario& scenario, std::string_view text);

/// By link, "A:B", or "A:B#2" for one of several links between the same nodes.
std::vector<std::string> link_labels(const Scenario& scenario);

/// A sentence without a full stop, such as "out of service: A:B, with routes generated anew".
/// It is empty if no link is down.
std::string outage_in_words(const Scenario& scenario);

}  // namespace lossnet
