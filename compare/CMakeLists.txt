lossnet_library(compare)
target_link_libraries(lossnet_compare
  PUBLIC lossnet::analytic lossnet::sim
  PRIVATE Boost::headers fmt::fmt nlohmann_json::nlohmann_json TBB::tbb
          $<BUILD_INTERFACE:lossnet_internal>)
