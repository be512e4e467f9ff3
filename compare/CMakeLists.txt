lossnet_library(compare)
target_link_libraries(lossnet_compare
  PUBLIC lossnet::analytic lossnet::sim
  PRIVATE fmt::fmt nlohmann_json::nlohmann_json)
