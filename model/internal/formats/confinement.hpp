#pragma once

#include <filesystem>

namespace lossnet::formats {

/// Whether it is a regular file below the folder, wherever symbolic links lead.
bool is_file_below(const std::filesystem::path& file, const std::filesystem::path& folder);

}  // namespace lossnet::formats
