find_package(Eigen3 REQUIRED NO_MODULE)

lossnet_library(analytic)
target_link_libraries(lossnet_analytic
  PUBLIC lossnet::model
  PRIVATE Boost::headers Eigen3::Eigen fmt::fmt TBB::tbb)
