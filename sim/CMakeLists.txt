find_package(hwy REQUIRED)

lossnet_library(sim)
target_link_libraries(lossnet_sim
  PUBLIC lossnet::model
  PRIVATE Boost::headers fmt::fmt hwy::hwy TBB::tbb)
