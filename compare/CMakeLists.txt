find_path(LIBMD_INCLUDE_DIR sha2.h REQUIRED)
find_library(LIBMD_LIBRARY md REQUIRED)

lossnet_library(compare)
target_include_directories(lossnet_compare SYSTEM PRIVATE ${LIBMD_INCLUDE_DIR})
target_link_libraries(lossnet_compare
  PUBLIC lossnet::analytic lossnet::sim
  PRIVATE Boost::headers fmt::fmt nlohmann_json::nlohmann_json TBB::tbb ${LIBMD_LIBRARY}
          $<BUILD_INTERFACE:lossnet_internal>)

# internal/ has the headers that the program shares, and users do not see.
target_include_directories(lossnet_compare PRIVATE internal ../analytic/internal)
