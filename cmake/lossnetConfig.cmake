# find_package(lossnet) defines lossnet::lossnet. Its libraries are static, so the libraries that
# they call are linked too. No public header includes any of theirs.
include(CMakeFindDependencyMacro)
find_dependency(fmt)
find_dependency(hwy)
find_dependency(pugixml)
find_dependency(TBB)
find_dependency(Threads)
find_dependency(tomlplusplus)

find_library(LIBMD_LIBRARY md)
if(NOT LIBMD_LIBRARY)
  set(lossnet_FOUND FALSE)
  set(lossnet_NOT_FOUND_MESSAGE "lossnet needs libmd (Debian: libmd-dev), which was not found")
  return()
endif()
if(NOT TARGET lossnet::libmd)
  add_library(lossnet::libmd UNKNOWN IMPORTED)
  set_target_properties(lossnet::libmd PROPERTIES IMPORTED_LOCATION "${LIBMD_LIBRARY}")
endif()

include("${CMAKE_CURRENT_LIST_DIR}/lossnetTargets.cmake")
