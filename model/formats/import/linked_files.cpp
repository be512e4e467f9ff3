#include "formats/import/linked_files.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "formats/confinement.hpp"
#include "formats/text_file.hpp"

namespace lossnet::formats {

bool is_file_below(const std::filesystem::path& file, const std::filesystem::path& folder) {
  std::error_code error;
  const std::filesystem::path root = std::filesystem::canonical(folder, error);
  if (error) return false;
  const std::filesystem::path real = std::filesystem::canonical(file, error);
  return !error && std::filesystem::is_regular_file(real, error) &&
         std::mismatch(root.begin(), root.end(), real.begin(), real.end()).first == root.end();
}

FileBytes LinkedFiles::read(const TomlValue& key) const {
  const std::string name = key.text();
  if (name.empty() || name.find('\0') != std::string::npos) key.must_be("a file's name");
  const std::filesystem::path file = scenario.parent_path() / name;
  if (folder && !is_file_below(file, *folder)) {
    key.fail(fmt::format(R"("{}" is not a file in the folder that may be read)", name));
  }
  try {
    return {file, read_file(file)};
  } catch (const InputError& error) {
    key.fail(error.what());
  }
}

}  // namespace lossnet::formats
