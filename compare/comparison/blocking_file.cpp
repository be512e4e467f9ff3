#include "compare/comparison/blocking_file.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <optional>
#include <set>
#include <tuple>

#include "analytic/methods/methods.hpp"
#include "compare/comparison/undefined.hpp"
#include "model/formats/csv/csv_reader.hpp"
#include "model/formats/text/text_file.hpp"
#include "model/support/similar_names.hpp"

namespace lossnet {
namespace {

/// The names of a scenario's nodes or classes.
class KnownNames {
 public:
  KnownNames(const char* kind, const auto& things) : kind_(kind) {
    for (const auto& thing : things) {
      index_.add(thing.name, names_.size());
      names_.push_back(thing.name);
    }
  }

  [[nodiscard]] int find(formats::CsvPass& pass, std::size_t column) const {
    const std::string name = pass.name(pass.row().at(column));
    if (const auto found = index_.find(name)) return static_cast<int>(*found);
    pass.fail(name.empty() ? fmt::format("the row lacks a {}", kind_)
                           : unknown_name(kind_, name, names_));
  }

 private:
  std::string_view kind_;
  SimilarNames index_;
  std::vector<std::string_view> names_;
};

class BlockingReader {
 public:
  BlockingReader(const Scenario& scenario, formats::CsvPass& pass)
      : scenario_(scenario), pass_(pass), header_(pass.layout().header) {
    find_columns();
    for (const Demand& demand : scenario.demands()) demands_.insert(key_of(demand));
  }

  std::vector<GivenBlocking> read() {
    while (pass_.next_row()) read_row();
    if (methods_.empty()) pass_.fail_at(header_.line, "there are no rows below this header");
    std::vector<GivenBlocking> results;
    results.reserve(methods_.size());
    for (const std::string& method : methods_) results.push_back(result_of(method));
    return results;
  }

 private:
  using Key = std::tuple<NodeId, NodeId, ClassId>;
  struct Entry {
    double blocking;
    std::size_t line;
  };

  static Key key_of(const Demand& demand) { return {demand.from, demand.to, demand.traffic_class}; }

  // Where links have a direction, no demand stands for another.
  [[nodiscard]] Key reversed(Key key) const {
    if (!scenario_.spec().directed) std::swap(std::get<0>(key), std::get<1>(key));
    return key;
  }

  [[nodiscard]] std::string label(const Key& key) const {
    return printable(scenario_.label({std::get<0>(key), std::get<1>(key), std::get<2>(key)}));
  }

  // The column with just this heading, or else the only one whose heading `resembles` it.
  std::optional<std::size_t> column_of(std::string_view name, const auto& resembles) const {
    std::vector<std::size_t> same;
    std::vector<std::size_t> similar;
    for (std::size_t c = 0; c < header_.cells.size(); ++c) {
      const std::string_view heading = header_.cells[c].value();
      if (name_key(heading) == name) same.push_back(c);
      if (resembles(heading)) similar.push_back(c);
    }
    const std::vector<std::size_t>& found = same.empty() ? similar : same;
    if (found.size() > 1) {
      pass_.fail(fmt::format("both {} and {} may be the column {}; give only one that heading",
                             formats::shown_cell(header_.cells[found[0]].value()),
                             formats::shown_cell(header_.cells[found[1]].value()), name));
    }
    return found.empty() ? std::nullopt : std::optional(found[0]);
  }

  void find_columns() {
    using namespace formats;
    const CsvEnds ends = find_ends(header_, pass_.request());
    const auto blocking = column_of("blocking", [](std::string_view heading) {
      return has_word(words_of(heading), "blocking");
    });
    if (pass_.layout().matrix || !pass_.layout().has_header || !ends.from || !ends.to ||
        !blocking) {
      pass_.fail("the file needs a header with the columns from, to and blocking");
    }
    from_ = *ends.from;
    to_ = *ends.to;
    blocking_ = *blocking;
    const std::string_view heading = header_.cells[blocking_].value();
    in_percent_ = heading.find('%') != std::string_view::npos ||
                  has_word(words_of(heading), "percent percentage pct cent");
    class_ = column_of("class", [](std::string_view one) {
      return parse_heading(one).column == CsvColumn::traffic_class;
    });
    method_ = column_of("method", [](std::string_view) { return false; });
    if (!class_ && scenario_.classes().size() > 1) {
      pass_.fail("the scenario has several classes, so the file needs the column class");
    }
  }

  double read_blocking() {
    const std::string_view cell = pass_.row().at(blocking_).value();
    const bool has_sign = cell.ends_with('%');
    const std::string_view digits =
        formats::without_padding(cell.substr(0, cell.size() - (has_sign ? 1 : 0)));
    const double some = pass_.number(digits, blocking_, header_.cells[blocking_].value());
    // No blocking reaches a thousand, so a point or a comma is always the decimal mark.
    const double number =
        std::min(some, formats::parse_csv_number(digits).with_comma.value_or(some));
    const bool percent = has_sign || in_percent_;
    if (number > (percent ? 100 : 1)) {
      pass_.fail(fmt::format(
          "the blocking {} is above {}", formats::shown_cell(cell),
          percent ? "100%" : "1; for per cents, write % in the cells or in the heading"));
    }
    return percent ? number / 100 : number;
  }

  void read_row() {
    const formats::CsvRow& row = pass_.row();
    const formats::CsvCell first = row.at(row.first_filled());
    const bool is_total = formats::names_a_total(first.value()) && !row.at(to_).is_filled();
    if (row.filled() == 1 || is_total) return pass_.skip_text();
    if (row.at(blocking_).value() == header_.cells[blocking_].value()) return;  // files were joined
    pass_.check_width(header_.cells.size());
    const bool has_class =
        class_ && (row.at(*class_).is_filled() || scenario_.classes().size() > 1);
    const Key key{nodes_.find(pass_, from_), nodes_.find(pass_, to_),
                  has_class ? classes_.find(pass_, *class_) : 0};
    if (!demands_.contains(key) && !demands_.contains(reversed(key))) {
      pass_.fail(fmt::format("the scenario has no demand {}", label(key)));
    }
    const std::string method = method_ ? row.at(*method_).name() : "";
    if (!rows_.contains(method)) methods_.push_back(method);
    std::map<Key, Entry>& rows = rows_[method];
    const Entry entry{read_blocking(), row.line};
    if (const auto [earlier, fresh] = rows.try_emplace(key, entry); !fresh) {
      pass_.fail(fmt::format("{} is on line {} too", label(key), earlier->second.line));
    }
    const auto other = rows.find(reversed(key));
    if (other == rows.end() || other->second.blocking == entry.blocking) return;
    if (demands_.contains(key) && demands_.contains(other->first)) return;
    pass_.fail(fmt::format("{} and {} on line {} are one demand, but their blocking differs",
                           label(key), label(other->first), other->second.line));
  }

  [[nodiscard]] GivenBlocking result_of(const std::string& method) const {
    const std::map<Key, Entry>& rows = rows_.at(method);
    GivenBlocking result{method, {}};
    std::vector<Key> missing;
    std::vector<Key> borrowed;
    for (const Demand& demand : scenario_.demands()) {
      const Key key = key_of(demand);
      auto row = rows.find(key);
      if (row == rows.end()) {
        row = rows.find(reversed(key));
        if (row != rows.end() && demands_.contains(row->first)) borrowed.push_back(key);
      }
      if (row == rows.end() && demand.rate > 0) missing.push_back(key);
      result.demands.push_back(row == rows.end() ? kUndefined : row->second.blocking);
    }
    const auto listed = [&](const std::vector<Key>& keys) {
      return label(keys[0]) + (keys.size() > 1 ? fmt::format(" and {} more", keys.size() - 1) : "");
    };
    if (!missing.empty()) {
      pass_.fail_at(0, fmt::format("there is no row{} for the demand {}",
                                   method.empty() ? "" : " of " + formats::shown_cell(method),
                                   listed(missing)));
    }
    if (!borrowed.empty()) {
      result.notes.push_back(fmt::format(
          "the file has no row for {}, so the opposite direction's is used", listed(borrowed)));
    }
    return result;
  }

  const Scenario& scenario_;
  formats::CsvPass& pass_;
  const formats::CsvRow& header_;
  KnownNames nodes_{"node", scenario_.nodes()};
  KnownNames classes_{"class", scenario_.classes()};
  std::set<Key> demands_;
  std::size_t from_ = 0;
  std::size_t to_ = 0;
  std::size_t blocking_ = 0;
  std::optional<std::size_t> class_;
  std::optional<std::size_t> method_;
  bool in_percent_ = false;
  std::vector<std::string> methods_;  ///< In the order of the file.
  std::map<std::string, std::map<Key, Entry>> rows_;
};

// Lower-case letters and digits with hyphens between them, as no other method is called.
std::string free_method_name(std::string_view wish) {
  std::string name;
  for (const char c : plain_letters(wish)) {
    const bool plain = (c >= 'a' && c <= 'z') || (c >= '0' && c <= '9');
    if (plain || (!name.empty() && name.back() != '-')) name += plain ? c : '-';
  }
  if (name.ends_with('-')) name.pop_back();
  if (name.empty()) name = "file";
  if (!is_method_name(name)) return name;
  for (int n = 1;; ++n) {
    std::string other = n == 1 ? name + "-file" : fmt::format("{}-file-{}", name, n);
    if (!is_method_name(other)) return other;
  }
}

void repeat_given(const GivenBlocking& given, const Scenario& scenario, Solution& solution) {
  std::vector<double>& demands = solution.blocking.demands;
  if (given.demands.size() != scenario.demands().size()) {
    throw InputError("the blocking in the file is not of this scenario");
  }
  // An idle demand has no weight in the totals, but its NaN would spoil them.
  for (const double p : given.demands) demands.push_back(std::isnan(p) ? 0 : p);
  derive_totals(scenario, solution.blocking);
  demands = given.demands;
  solution.blocking.links.assign(scenario.links().size(),
                                 {kUndefined, std::vector(scenario.classes().size(), kUndefined)});
  solution.end = SolveEnd::converged;
  solution.residual = kUndefined;
  solution.warnings = given.notes;
}

}  // namespace

std::vector<GivenBlocking> parse_blocking(const Scenario& scenario, std::string_view bytes,
                                          const std::filesystem::path& file) {
  const std::string text = formats::decode_text(bytes, file);
  const std::map<std::string, std::string> no_columns;
  const formats::CsvRequest request(file, no_columns, {scenario.nodes()});
  std::optional<formats::CsvLayout> layout;
  try {
    layout = formats::find_csv_layout(text, request);
  } catch (const InputError& error) {
    // The reader's advice is about the options of import.
    if (std::string_view(error.what()).find("no CSV header") == std::string_view::npos) throw;
    throw formats::error_at(
        file, 0,
        "the file needs a header with the columns from, to and blocking, and rows below it");
  }
  formats::CsvPass pass(*layout, request);
  return BlockingReader(scenario, pass).read();
}

std::vector<Method> add_blocking_file(const Scenario& scenario, const std::filesystem::path& file) {
  const std::vector<GivenBlocking> all = parse_blocking(scenario, formats::read_file(file), file);
  std::vector<Method> methods;
  for (const GivenBlocking& given : all) {
    const std::string wish = file.stem().string() + (all.size() > 1 ? '-' + given.method : "");
    methods.push_back(
        add_method({.name = free_method_name(wish),
                    .support = {all_features()},
                    .solve = [given](const Scenario& same, const SolveOptions&, const Control&,
                                     Solution& solution) { repeat_given(given, same, solution); },
                    .uses_link_model = false,
                    .given = true}));
  }
  return methods;
}

}  // namespace lossnet
