#include "reading.hpp"

namespace lossnet::testing::reading {

constexpr std::string_view kTwoLayers = R"(<network version="6">
  <node id="2" name="A" xCoord="-1" yCoord="2"/><node id="3" name="B"/><node id="4" name="C"/>
  <resource id="30"/>
  <layer id="1" name="WDM" isDefaultLayer="false">
    <link id="5" originNodeId="2" destinationNodeId="3" capacity="40.0"/>
    <hopByHopRouting><forwardingRule/></hopByHopRouting>
  </layer>
  <layer id="9" name="IP" isDefaultLayer="true" linkCapacityUnitsName="Gbps">
    <link id="10" originNodeId="2" destinationNodeId="3" capacity="10.0" lengthInKm="7.5"/>
    <link id="11" originNodeId="3" destinationNodeId="4" capacity="0.0" isUp="false"/>
    <link id="12" originNodeId="2" destinationNodeId="4" capacity="10.0"/>
    <demand id="13" ingressNodeId="2" egressNodeId="4" offeredTraffic="1.5"/>
    <sourceRouting>
      <route id="20" demandId="13" currentPath="10 30 11" backupRoutes=""/>
      <route id="21" demandId="13" currentPath="12" backupRoutes="20"/>
    </sourceRouting>
  </layer></network>)";

TEST_CASE("Net2Plan gives its default layer, with backup routes last") {
  const auto network = network_in(kTwoLayers);
  CHECK(network.format == "Net2Plan");
  CHECK(network.directed == true);
  CHECK(network.nodes.at(0).x == -1);
  CHECK(network.links.at(0).length == 7.5);
  CHECK(network.links.at(1).capacity == 0);
  CHECK(network.demands.at(0).load == 1.5);
  CHECK(network.demands.at(0).paths == Paths{{2}, {0, 1}});
  for (const char* note : {"read only the layer \"IP\"", "\"Gbps\" for capacity", "resource (1)",
                           "marked as down, but read as working: 1"}) {
    CHECK_THAT(notes_of(network), ContainsSubstring(note));
  }
}

TEST_CASE("A Net2Plan layer is chosen by name or id") {
  CHECK(network_in(kTwoLayers, "1").links.at(0).capacity == 40);
  CHECK_THAT(notes_of(network_in(kTwoLayers, "WDM")), ContainsSubstring("forwardingRule (1)"));
  CHECK(refusal_of(kTwoLayers, "X") == R"(net: no layer is called "X"; the file has "WDM", "IP")");
  CHECK_THAT(refusal_of("graph [ node [ id 0 ] ]", "X"), ContainsSubstring("only Net2Plan"));
}

TEST_CASE("Net2Plan version 3 marks no default layer, and may leave all capacities 0") {
  const auto network = network_in(R"(<network version="3"><node id="0"/><node id="1"/>
    <layer id="0"><link id="0" originNodeId="0" destinationNodeId="1" capacity="0.0"/>
    <demand id="0" ingressNodeId="0" egressNodeId="1" offeredTraffic="2"/>
    <sourceRouting><route id="0" demandId="0" seqLinks="0"/></sourceRouting></layer>
    <layer id="1"/></network>)");
  CHECK(!network.links.at(0).capacity);
  CHECK(network.demands.at(0).paths == Paths{{0}});
}

TEST_CASE("Net2Plan files without a version number their nodes, and may hold only traffic") {
  const std::string demands = R"(<demandSet>
    <demandEntry ingressNodeId="1" egressNodeId="0" offeredTrafficInErlangs="4.5"/></demandSet>)";
  const auto network = network_in(R"(<network><physicalTopology>
    <node name="A" xCoord="1" yCoord="2"/><node name="B" xCoord="3" yCoord="4"/>
    <link originNodeId="1" destinationNodeId="0" linkCapacityInErlangs="9" linkLengthInKm="6"/>
    </physicalTopology>)" + demands +
                                  "</network>");
  CHECK(network.nodes.at(1).id == "1");
  CHECK(network.nodes.at(1).label == "B");
  CHECK(network.links.at(0).capacity == 9);
  CHECK(network.links.at(0).length == 6);
  CHECK(network.demands.at(0).load == 4.5);

  const auto traffic = network_in("<network>" + demands + "</network>");
  CHECK(traffic.links.empty());
  CHECK(traffic.demands.at(0).from == "1");
}

TEST_CASE("A Net2Plan demand must state its traffic") {
  CHECK(refusal_of("<network><layer>\n<demand ingressNodeId='0' egressNodeId='1'/></layer>"
                   "</network>") == "net:2: <demand> has no attribute offeredTraffic");
}

}  // namespace lossnet::testing::reading
