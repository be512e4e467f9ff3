find_package(pugixml REQUIRED)
find_package(tomlplusplus REQUIRED)

lossnet_library(model)
target_link_libraries(lossnet_model
  PRIVATE $<BUILD_INTERFACE:Boost::headers> fmt::fmt
          $<BUILD_INTERFACE:nlohmann_json::nlohmann_json> pugixml::pugixml TBB::tbb
          Threads::Threads tomlplusplus::tomlplusplus)
target_compile_definitions(lossnet_model PRIVATE LOSSNET_VERSION="${PROJECT_VERSION}")

# internal/ has the headers that the project's other readers of files share, and users do not see.
add_library(lossnet_internal INTERFACE)
target_include_directories(lossnet_internal INTERFACE internal)
target_link_libraries(lossnet_model PRIVATE $<BUILD_INTERFACE:lossnet_internal>)
