// One pass over each kind of CSV file.
#pragma once

#include <cstddef>

#include "formats/csv/csv_pass.hpp"

namespace lossnet::formats {

/// A table of links or of demands, as its columns say.
void read_csv_table(CsvPass& pass);

/// Erlangs from each row's node to each column's. The column `corner` names the rows.
void read_csv_matrix(CsvPass& pass, std::size_t corner);

}  // namespace lossnet::formats
