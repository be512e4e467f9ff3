#include "reading.hpp"

namespace lossnet::testing::reading {

TEST_CASE("GML keeps repeated labels, parallel edges, loops and missing coordinates") {
  const auto network = network_in(R"(Creator "someone" Version 1
graph [ # a comment
  node [ id 0 label "Hub" Longitude -1.5 Latitude 4e1 Country "X" ]
  node [ id 7 label "Hub" Country "Y"]
  edge [ source 0 target 7 id "e1" LinkSpeedRaw 622000000.0 ]
  edge [ source 0 target 7 capacity 1e2 length +2.5 label "second" ]
  edge[source 7 target 7]
])");
  CHECK(network.format == "GML");
  CHECK(network.directed == false);
  REQUIRE(network.nodes.size() == 2);
  CHECK(network.nodes[0].x == -1.5);
  CHECK(network.nodes[0].y == 40);
  CHECK(network.nodes[1].id == "7");
  CHECK(network.nodes[1].label == "Hub");
  CHECK(!network.nodes[1].x);
  REQUIRE(network.links.size() == 3);
  CHECK(network.links[0].speed == 622e6);
  CHECK(!network.links[0].capacity);
  CHECK(network.links[1].capacity == 100);
  CHECK(network.links[1].length == 2.5);
  CHECK(network.links[1].name == "second");
  CHECK(network.links[2].line == 7);
  CHECK(notes_of(network) == "left out attributes of nodes: Country (2)\n");
}

TEST_CASE("GML strings hold entities, brackets and bare & and #") {
  const auto network = network_in(
      R"(graph [ node [ id 0 label "AT&T #1 [&quot;&#252;&#xE9;&ntilde;&amp;lt;] &x; &#0;" ] ])");
  CHECK(network.nodes.at(0).label == "AT&T #1 [\"üéñ&lt;] &x; &#0;");
}

TEST_CASE("GML positions come from graphics, unless the node states its own") {
  const auto network = network_in(R"(graph [ directed 1
    node [ id 0 graphics [ x 3 y 4 Line [ point [ x 9 ] ] ] ]
    node [ id 1 graphics [ x 3 y 4 ] pos 5 pos 6 ]
    node [ id 2 x NAN ] ])");
  CHECK(network.directed == true);
  CHECK(network.nodes.at(0).x == 3);
  CHECK(network.nodes.at(1).x == 5);
  CHECK(network.nodes.at(1).y == 6);
  CHECK(notes_of(network) == "left out coordinates that are not numbers: 1\n");
}

TEST_CASE("Only the Zoo's links are put in the order of their nodes") {
  const std::string graph = R"(node [ id 9 ] node [ id 10 ] node [ id 11 ]
    edge [ source 10 target 11 ] edge [ source 11 target 9 ] ])";
  const auto zoo = network_in("graph [ Creator \"Topology Zoo Toolset\" " + graph);
  CHECK(zoo.links.at(0).from == "9");
  CHECK(zoo.links.at(0).to == "11");
  CHECK(network_in("graph [ " + graph).links.at(0).from == "10");
}

TEST_CASE("Malformed GML is refused at its line") {
  const auto [body, message] = GENERATE(table<std::string, std::string>({
      {"node [ id 0", "net:2: this [ is never closed"},
      {"node [ label \"a ] ]", "net:2: this string is never closed"},
      {"] ]", "net:2: this ] closes nothing"},
      {"node [ id ] ]", "net:2: the key \"id\" has no value"},
      {"node [ label\nid 1 ] ]", "net:2: the key \"label\" has no value"},
      {"node [ label \"a\" ] ]", "net:2: the node has no id"},
      {"node [ id 0 1 ] ]", "net:2: expected a key, but found \"1\""},
      {"node [ id 0 ] node [ id 0 ] ]", "net:2: the node id \"0\" is used twice"},
      {"node [ id 0 ] edge [ source 0 target 1 ] ]", "net:2: the link names the node \"1\""},
      {"edge [ source 0 ] ]", "net:2: the link has no target"},
      {"edge [ source 0 source 1 ] ]", "net:2: source is given twice"},
      {"edge [ capacity 1 capacity 2 ] ]", "net:2: capacity is given twice"},
      {"edge [ capacity 1,5 ] ]", "net:2: capacity must be a finite number, but is \"1,5\""},
      {"edge [ capacity -1 ] ]", "net:2: capacity must not be negative"},
      {"edge [ capacity [ a 1 ] ] ]", "net:2: capacity must be one number"},
      {"directed 2 ]", "net:2: directed must be 0 or 1"},
      {"] graph [ ]", "net:2: the file has a second graph"},
      {"]", "net: the GML file has no nodes, links or demands"},
      {times(1000, "a [ "), "net:2: the file is over the limit of 32 levels of nesting"},
  }));
  CHECK_THAT(refusal_of("graph [\n" + body), ContainsSubstring(message));
}

}  // namespace lossnet::testing::reading
