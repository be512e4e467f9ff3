// Names, which must be valid UTF-8, as TOML and XML spell them. Whatever a terminal would act on or
// decode_text would change is written as its number.
#pragma once

#include <string>
#include <string_view>

namespace lossnet::formats {

/// A TOML string, with its quotes.
std::string toml_string(std::string_view name);

/// XML character data. What XML cannot hold at all is spelled out, and sets `changed`.
std::string xml_text(std::string_view name, bool& changed);

}  // namespace lossnet::formats
