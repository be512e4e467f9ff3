find_package(pugixml REQUIRED)
find_package(tomlplusplus REQUIRED)

lossnet_library(model)
target_link_libraries(lossnet_model
  PRIVATE Boost::headers fmt::fmt nlohmann_json::nlohmann_json pugixml::pugixml TBB::tbb
          tomlplusplus::tomlplusplus)
target_compile_definitions(lossnet_model PRIVATE LOSSNET_VERSION="${PROJECT_VERSION}")
