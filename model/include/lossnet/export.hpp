// Writing scenarios, and their parts for other tools.
#pragma once

#include <iosfwd>
#include <string>
#include <string_view>
#include <vector>

#include "lossnet/scenario_spec.hpp"

namespace lossnet {

enum class ExportFormat {
  toml,         ///< The whole scenario; loading it again changes no result.
  graphml,      ///< Nodes and links.
  links_csv,    ///< A link table.
  demands_csv,  ///< A demand table.
};

std::string_view name_of(ExportFormat format);

/// The inverse of name_of. Throws InputError, with the nearest name.
ExportFormat parse_export_format(std::string_view name);

/// Writes a valid scenario. Returns notes on what the format cannot hold. Throws InputError,
/// before it writes, if a name is not UTF-8. A failure to write shows in the stream's state.
std::vector<std::string> write_scenario(std::ostream& out, const ScenarioSpec& spec,
                                        ExportFormat format = ExportFormat::toml);

/// A name as a CSV cell: in quotes, with control characters spelled out, and after an apostrophe
/// if a spreadsheet would run it as a formula. Reading CSV undoes all three.
std::string csv_cell(std::string_view name);

}  // namespace lossnet
