#include "muster/io/tables/cost_table.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <map>
#include <set>
#include <utility>

#include "muster/io/tables/csv_headings.hpp"
#include "muster/io/tables/table_reader.hpp"
#include "muster/io/text/text_file.hpp"
#include "muster/io/text/text_scan.hpp"

namespace muster {
namespace {

constexpr double kForbiddenCost = std::numeric_limits<double>::infinity();

/// Sets `cost`, or returns why the cell is refused.
std::string_view read_cost(std::string_view text, std::optional<double> number, double& cost) {
  if (text.empty() || text == "∞") number = kForbiddenCost;
  if (!number) return "is not a number; write a cost, or inf to forbid the pair";
  if (std::isnan(*number)) return "is NaN; write a cost, or inf to forbid the pair";
  if (*number == -kForbiddenCost) return "is infinitely negative; write a finite cost, or inf to forbid the pair";
  cost = *number;
  return {};
}

/// Numbers the ids of a column from 0: by size if they are numbers, and otherwise as they first appear.
class IdColumn {
 public:
  void add(const CsvReader& reader, std::size_t column) {
    if (column >= reader.filled() || reader.cells()[column].empty()) {
      reader.fail(fmt::format("column {} is empty; every line names a unit and a slot", column + 1));
    }
    const std::string_view id = reader.cells()[column];
    if (index_.try_emplace(id, size()).second) ids_.push_back(id);
  }

  /// After the last `add`. Returns whether each id is its own number.
  bool finish() {
    const auto number = [](std::string_view id) { return number_in(id).value_or(NAN); };
    if (std::ranges::any_of(ids_, [&](std::string_view id) { return std::isnan(number(id)); })) return false;
    std::ranges::stable_sort(ids_, {}, number);
    for (int i = 0; i < size(); ++i) index_[ids_[i]] = i;
    return std::ranges::all_of(ids_, [&](std::string_view id) { return number(id) == index_of(id); });
  }

  int size() const { return static_cast<int>(ids_.size()); }
  int index_of(std::string_view id) const { return index_.at(id); }
  std::string_view first() const { return ids_.front(); }

 private:
  std::map<std::string_view, int> index_;
  std::vector<std::string_view> ids_;
};

CostTable parse_pair_list(const CsvReader& header, PairColumns columns, std::size_t width, std::string_view name) {
  IdColumn units;
  IdColumn slots;
  for (CsvReader reader = header; reader.next();) {
    if (reader.filled() == 0) continue;
    reader.refuse_total(0);
    if (reader.filled() > width || reader.cells().size() <= columns.cost) {
      reader.fail(fmt::format("has {} cells under a header of {}; make them equal", reader.filled(), width));
    }
    units.add(reader, columns.unit);
    slots.add(reader, columns.slot);
    if (std::int64_t{units.size()} * slots.size() > kMaxMatrixEntries ||
        std::cmp_greater(std::max(units.size(), slots.size()), kMaxPoints)) {
      reader.fail(fmt::format("{} units and {} slots are more than the limit of {} pairs, and {} of each", units.size(),
                              slots.size(), kMaxMatrixEntries, kMaxPoints));
    }
  }
  if (units.size() == 0) header.fail("the file holds no pairs; write a unit, a slot and a cost on each line");
  CostTable table = {units.size(), slots.size()};
  for (const auto& [ids, kind] : {std::pair(&units, "unit"), std::pair(&slots, "slot")}) {
    if (ids->finish()) continue;
    table.warnings.push_back(fmt::format("{}: the {}s are numbered anew from 0, so that {} is {} 0", name, kind,
                                         excerpt(ids->first()), kind));
  }
  table.costs.assign(static_cast<std::size_t>(table.rows) * table.columns, NAN);
  CsvReader reader = header;
  while (reader.next()) {
    if (reader.filled() == 0) continue;
    const auto& cells = reader.cells();
    double& cost =
        table.costs[units.index_of(cells[columns.unit]) * table.columns + slots.index_of(cells[columns.slot])];
    if (!std::isnan(cost)) reader.fail("this pair is given twice; keep one");
    const std::string_view fault = read_cost(cells[columns.cost], reader.number(columns.cost), cost);
    if (!fault.empty()) reader.fail(fmt::format("{} {}", excerpt(cells[columns.cost]), fault));
  }
  reader.check_decimal_marks();
  std::ranges::replace_if(
      table.costs, [](double cost) { return std::isnan(cost); }, kForbiddenCost);
  return table;
}

/// Whether the first two of three columns hold every pair of their values once.
bool looks_like_pairs(const CostTable& table) {
  if (table.columns != 3) return false;
  std::set<double> units;
  std::set<double> slots;
  std::set<std::pair<double, double>> pairs;
  for (std::size_t i = 0; i < table.costs.size(); i += 3) {
    units.insert(table.costs[i]);
    slots.insert(table.costs[i + 1]);
    if (!pairs.emplace(table.costs[i], table.costs[i + 1]).second) return false;
    if (units.size() * slots.size() > static_cast<std::size_t>(table.rows)) return false;
  }
  return units.size() > 1 && slots.size() > 1;
}

}  // namespace

CostTable parse_cost_table(std::string_view text, std::string_view name, CsvLayout layout) {
  if (layout.header.value_or(true) && !layout.id_column) {
    // Its header is among the first lines, so a large matrix need not be copied.
    TableReader opening(TextChunks(std::string(text.substr(0, 1 << 14)), name));
    if (opening.find_header([&] { return pair_columns_of(opening.headings()).has_value(); })) {
      CsvReader header = opening.row();
      header.continue_with(text.substr(std::min<std::size_t>(text.size(), 1 << 14) - header.rest().size()));
      return parse_pair_list(header, pair_columns_of(opening.headings()).value_or(PairColumns()),
                             opening.headings().size(), name);
    }
  }
  const CsvBlock block(text, name, kMaxMatrixEntries, layout);
  CostTable table = {block.rows(), block.columns()};
  table.costs.reserve(static_cast<std::size_t>(table.rows) * table.columns);
  block.read(
      [&](const CsvBlock::Entry& entry) { return read_cost(entry.text, entry.number, table.costs.emplace_back()); });

  const auto doubt = [&](bool arises, std::string_view what) {
    if (arises) table.warnings.push_back(fmt::format("{}: {}", name, what));
  };
  doubt(block.doubts().row_may_be_header,
        "the first row may be a header of slot numbers, but was read as a unit's "
        "costs; settle it with --header or --no-header");
  doubt(block.doubts().header_may_be_row,
        "the first row and column were left out as ids, but may be costs; settle it "
        "with --header --id-column, or --no-header");
  doubt(block.doubts().column_may_be_ids,
        "the first column may hold ids, but was read as a slot's costs; settle it "
        "with --id-column or --no-id-column");
  doubt(!layout.header && !layout.id_column && looks_like_pairs(table),
        "may be a list of pairs, but was read as a matrix; head it unit,slot,cost, or settle it with --no-id-column");
  return table;
}

CostTable read_cost_table(const std::filesystem::path& path, CsvLayout layout) {
  return parse_cost_table(read_text_file(path, kMaxMatrixFileBytes), path.string(), layout);
}

}  // namespace muster
