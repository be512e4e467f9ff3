// What every reader of users' files shares: the file's text, and errors that point into it.
#pragma once

#include <cstddef>
#include <filesystem>
#include <string>
#include <string_view>

#include "lossnet/error.hpp"

namespace lossnet::formats {

/// The largest file that is read. docs/limits.md states it.
constexpr std::size_t kFileBytes = std::size_t{128} << 20;

/// The bytes of a file or a pipe. Throws InputError if it cannot be read or is too large.
std::string read_file(const std::filesystem::path& file);

/// A file's bytes without their byte-order mark. Throws InputError unless they are UTF-8 text.
std::string_view utf8_text(std::string_view bytes, const std::filesystem::path& file);

/// "FILE:LINE: cause", or "FILE: cause" for line 0. Lines count from 1.
InputError error_at(const std::filesystem::path& file, std::size_t line, std::string_view cause,
                    std::string field = {});

/// The line that holds text[offset].
std::size_t line_at(std::string_view text, std::size_t offset);

}  // namespace lossnet::formats
