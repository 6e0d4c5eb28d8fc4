#include "muster/navigation/route_meter.hpp"

#include "muster/navigation/flow_field.hpp"
#include "muster/navigation/methods.hpp"

namespace muster {

RouteMeter::RouteMeter(const TerrainView& view, std::string_view method)
    : view_(view), method_(row_named(built_in_navigators().rows(), method, "method")) {}

std::string_view RouteMeter::obstacle(Cell start, Cell goal) const {
  if (!view_.contains(start)) return "the start is off the map";
  if (!view_.contains(goal)) return "the goal is off the map";
  if (!view_.open(start)) return "the start is blocked";
  if (!view_.open(goal)) return "the goal is blocked";
  return view_.region(start) == view_.region(goal) ? "" : "no route joins the start to the goal";
}

RouteLength RouteMeter::measure(Cell start, Cell goal) {
  if (const std::string_view reason = obstacle(start, goal); !reason.empty()) return {std::nullopt, reason};
  if (!method_.uses_field()) {
    const std::int64_t before = finder_.cells_expanded();
    const std::optional<double> cost = finder_.find(view_, start, goal, path_, method_.path_search);
    return {cost, {}, finder_.cells_expanded() - before};
  }
  const auto field = build_field(method_, view_, {&goal, 1}, start);
  if (method_.flooding.measure == FloodMeasure::travel_time) return {field->cost(start), {}, field->cells_expanded()};
  double walked = 0;
  for (Cell node = start, next = field->next(node); next != node; node = next, next = field->next(node)) {
    walked += 0.5 * octile_distance(node, next) * (view_.weight(node) + view_.weight(next));
  }
  return {walked, {}, field->cells_expanded()};
}

}  // namespace muster
