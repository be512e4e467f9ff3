find_package(CLI11 REQUIRED)
find_package(Threads REQUIRED)

# All but main() is a library, so that tests can reach its parts.
file(GLOB_RECURSE sources CONFIGURE_DEPENDS src/*.cpp)
add_library(lossnet_cli STATIC ${sources})
lossnet_configure(lossnet_cli)
target_include_directories(lossnet_cli PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(lossnet_cli
  PUBLIC lossnet::compare
  PRIVATE CLI11::CLI11 fmt::fmt Threads::Threads)

add_executable(lossnet main.cpp)
lossnet_configure(lossnet)
target_link_libraries(lossnet PRIVATE lossnet_cli)
