#include <cmath>

#include "fuzz_support.hpp"
#include "muster/io/maps/parsed_map.hpp"
#include "muster/io/tables/cost_table.hpp"
#include "muster/io/tables/point_table.hpp"
#include "muster/io/text/text_file.hpp"

void muster::fuzz::try_input(std::string_view bytes) {
  std::string text;
  if (!accepts([&] { text = decode_text(std::string(bytes), "in"); })) return;
  accepts([&] {
    const PointTable table = parse_point_table(text, "in");
    require(table.speeds.empty() || table.speeds.size() == table.points.size(), "each point has a speed, or none has");
    for (const Vec2 point : table.points) require(std::isfinite(length(point)), "points are finite");
  });
  for (const CsvLayout layout : {CsvLayout(), {true, true}, {false, false}}) {
    accepts([&] {
      const CostTable table = parse_cost_table(text, "in", layout);
      require(table.rows > 0 && table.columns > 0, "a matrix has entries");
      require(std::ssize(table.costs) == std::int64_t{table.rows} * table.columns, "a matrix is full");
      for (const double cost : table.costs) require(cost > -HUGE_VAL, "a cost is finite or forbidden");
    });
  }
  accepts([&] { check_map(parse_csv_map(text, "in", {}).grid); });
}
