// Character references, as in GML strings and XML.
#pragma once

#include <string>
#include <string_view>

namespace lossnet::formats {

/// Replaces character references such as &amp;, &eacute; and &#233;. Any other & stands for itself.
std::string decode_entities(std::string_view text);

/// The character that the "233" or "xE9" of a numeric reference stands for; 0 if none.
char32_t referenced_character(std::string_view digits);

}  // namespace lossnet::formats
