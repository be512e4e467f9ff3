#pragma once

#include <stdexcept>
#include <string>
#include <utility>

namespace lossnet {

/// A scenario, a file or an option that cannot be used. what() is one line that names the cause,
/// after the file and line where there is one.
class InputError : public std::runtime_error {
 public:
  explicit InputError(const std::string& message, std::string field = {})
      : std::runtime_error(message), field_(std::move(field)) {}

  /// The scenario key at fault, such as "network.links[3].capacity" (from 0); empty if none.
  [[nodiscard]] const std::string& field() const noexcept { return field_; }

 private:
  std::string field_;
};

}  // namespace lossnet
