#include "muster/io/scenario/orders_file.hpp"

#include <fmt/format.h>

#include <charconv>
#include <cmath>
#include <nlohmann/json.hpp>

#include "muster/io/scenario/json_keys.hpp"
#include "muster/io/tables/table_reader.hpp"
#include "muster/io/text/text_scan.hpp"
#include "muster/simulation/scenario.hpp"

namespace muster {
namespace {

struct OrderColumns {
  explicit OrderColumns(const TableReader& table)
      : tick(table.column("tick")),
        time(table.column("time")),
        units(table.column("units unit unitids")),
        group(table.column("group")),
        x(table.column("x goalx targetx")),
        y(table.column("y goaly targety")),
        queued(table.column("queued")),
        stance(table.column("stance")),
        shape(table.column("shape")),
        facing(table.column("facing")) {}

  bool complete() const { return (tick || time) && (units || group) && x && y; }

  std::optional<std::size_t> tick, time, units, group, x, y, queued, stance, shape, facing;
};

int tick_of_row(TableReader& table, const OrderColumns& columns, double dt) {
  const std::size_t column = columns.tick.value_or(columns.time.value_or(0));
  const double a_second = table.parts_of_whole(column);
  const double tick = columns.tick ? table.number(column) : std::round(table.number(column) / a_second / dt);
  if (tick >= 0 && tick < kMaxTicks && tick == std::floor(tick)) return static_cast<int>(tick);
  table.fail(fmt::format("{}: {} is not a whole tick from 0 to {}; count from the start of the match",
                         columns.tick ? "tick" : "time", excerpt(table.cell(column)), kMaxTicks - 1));
}

Json units_of_row(const TableReader& table, std::size_t column) {
  Json units = Json::array();
  const std::string cell = table.label(column);
  for (std::string_view rest = cell; !rest.empty();) {
    const std::string_view word = take_word(rest);
    int unit = 0;
    const auto [end, error] = std::from_chars(word.data(), word.data() + word.size(), unit);
    if (error != std::errc() || end != word.data() + word.size() || unit < 0)
      table.fail(fmt::format("units: {} is no unit's number; write numbers from 0, between spaces", excerpt(word)));
    units.push_back(unit);
  }
  return units;
}

Json order_of_row(TableReader& table, const OrderColumns& columns, double dt) {
  Json order;
  const auto if_filled = [&](std::optional<std::size_t> column, const auto& read) {
    if (column && *column < table.row().filled() && !table.cell(*column).empty()) read(*column);
  };
  order["tick"] = tick_of_row(table, columns, dt);
  if_filled(columns.group, [&](std::size_t column) { order["group"] = table.label(column); });
  if_filled(columns.units, [&](std::size_t column) { order["units"] = units_of_row(table, column); });
  if (order.size() == 1) table.fail("names neither units nor a group; fill in one of them, or remove the row");
  order["goal"] = {table.number(columns.x.value_or(0)), table.number(columns.y.value_or(0))};
  if_filled(columns.queued, [&](std::size_t column) { order["queued"] = table.flag(column); });
  if_filled(columns.stance, [&](std::size_t column) { order["stance"] = table.cell(column); });
  if_filled(columns.shape, [&](std::size_t column) { order["formation"]["shape"] = table.cell(column); });
  if_filled(columns.facing, [&](std::size_t column) { order["facing"] = table.number(column); });
  return order;
}

}  // namespace

void OrderRows::locate(Faults& faults) const {
  constexpr std::string_view kList = "orders.";
  for (Fault& fault : faults) {
    if (!fault.line.starts_with(kList)) continue;
    std::size_t index = 0;
    const char* const end = fault.line.data() + fault.line.size();
    const auto [rest, error] = std::from_chars(fault.line.data() + kList.size(), end, index);
    if (error != std::errc() || index < first || index - first >= lines.size() || rest == end) continue;
    fault.line = fmt::format("orders_file: {}: line {}: {}", file, lines[index - first], std::string(rest + 1, end));
  }
}

OrderRows append_order_rows(std::string text, const std::string& file, double dt, Json& orders) {
  TableReader table({std::move(text), file});
  if (!table.find_header([&] { return OrderColumns(table).complete(); })) {
    throw InputError(
        fmt::format("{}: has no header for orders; head the columns time or tick, units or group, x and y", file));
  }
  const OrderColumns columns(table);
  OrderRows rows = {file, orders.size(), {}};
  while (table.next()) {
    if (orders.size() == kMaxListEntries)
      table.fail(fmt::format("is past the limit of {} orders in a scenario; split the match", kMaxListEntries));
    orders.push_back(order_of_row(table, columns, dt));
    rows.lines.push_back(table.row().line());
    rows.last_tick = std::max(rows.last_tick, orders.back()["tick"].get<int>());
  }
  if (rows.lines.empty()) throw InputError(fmt::format("{}: holds no orders; write one on each line", file));
  return rows;
}

}  // namespace muster
