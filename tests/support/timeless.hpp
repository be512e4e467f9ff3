#pragma once

#include <nlohmann/json.hpp>
#include <string>

namespace lossnet::testing {

/// The JSON of a result without the fields that come from a clock.
inline std::string timeless(const std::string& text) {
  using Json = nlohmann::json;
  const auto keep = [](int /*depth*/, Json::parse_event_t event, const Json& key) {
    if (event != Json::parse_event_t::key) return true;
    const auto& name = key.get_ref<const std::string&>();
    return name.find("second") == std::string::npos || name == "second";
  };
  return Json::parse(text, keep).dump();
}

}  // namespace lossnet::testing
