find_package(CLI11 REQUIRED)
find_package(Threads REQUIRED)

# All but main() is a library, so that tests can reach its parts.
file(GLOB_RECURSE sources CONFIGURE_DEPENDS src/*.cpp)
add_library(lossnet_cli STATIC ${sources})
lossnet_configure(lossnet_cli)
target_include_directories(lossnet_cli PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(lossnet_cli
  PUBLIC lossnet::compare
  PRIVATE CLI11::CLI11 fmt::fmt lossnet_internal nlohmann_json::nlohmann_json Threads::Threads)

add_custom_command(
  OUTPUT embedded.cpp
  COMMAND ${CMAKE_COMMAND} -DOUTPUT=embedded.cpp "-DFILES=${web_pages}"
          -P ${PROJECT_SOURCE_DIR}/cmake/embed.cmake
  DEPENDS ${web_pages} ${PROJECT_SOURCE_DIR}/cmake/embed.cmake
  COMMENT "Embedding the front end"
  VERBATIM)
add_library(lossnet_embedded STATIC embedded.cpp)
set_target_properties(lossnet_embedded PROPERTIES CXX_STANDARD 20 EXPORT_COMPILE_COMMANDS OFF)
target_include_directories(lossnet_embedded PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(lossnet_cli PRIVATE lossnet_embedded)
if(web_pages)
  add_dependencies(lossnet_embedded lossnet_web)
endif()

add_executable(lossnet main.cpp)
lossnet_configure(lossnet)
target_link_libraries(lossnet PRIVATE lossnet_cli)
