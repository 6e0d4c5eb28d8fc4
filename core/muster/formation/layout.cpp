#include "muster/formation/layout.hpp"

#include <Eigen/Core>
#include <algorithm>
#include <numeric>

#include "muster/base/angles.hpp"
#include "muster/formation/shapes.hpp"

namespace muster {
namespace {

Offsets custom_shape(const ShapeRequest& request) { return request.config.slots; }

Catalogue<Shape> register_shapes() {
  Catalogue<Shape> all("formation.shape");
  all.add({"grid", "Ranks and files.", grid_shape});
  all.add({"star", "A star with a tip forward.", star_shape, true, false});
  all.add({"circle", "A circle.", circle_shape, true});
  all.add({"rectangle", "A rectangle.", rectangle_shape, true});
  all.add({"half_circle", "An arc that bulges forward.", half_circle_shape, true});
  all.add({"line", "One rank, side by side.", line_shape});
  all.add({"column", "One behind the other.", column_shape});
  all.add({"wedge", "A filled triangle, tip forward.", wedge_shape});
  all.add({"vee", "Two wings that trail from a tip.", vee_shape});
  all.add({"rings", "Concentric circles.", rings_shape, true});
  all.add({"fan", "Rings round the goal, taken left and right in turn.", fan_shape, false, false});
  all.add({"cluster", "The free cells nearest the goal.", cluster_shape, false, false});
  all.add({"custom", "The offsets listed in `slots`.", custom_shape, false, false, true});
  all.add({.name = "keep", .help = "The layout that the units have.", .offsets = grid_shape, .keeps_layout = true});
  return all;
}

double orientation_at(Vec2 offset, const Shape& shape, SlotFacing face) {
  constexpr double kAtCentre = 1e-9;
  const bool radial = face == SlotFacing::natural ? shape.faces_outward : face != SlotFacing::forward;
  if (!radial || length(offset) < kAtCentre) return 0;
  return degrees_of(face == SlotFacing::inward ? -offset : offset);
}

std::vector<std::string> assign_roles(const Shape& shape, const FormationConfig& config,
                                      const std::vector<Pose>& slots) {
  if (config.roles.empty()) return {};
  std::vector<int> turn(slots.size());
  std::iota(turn.begin(), turn.end(), 0);
  if (!shape.listed) {
    const bool inside_out = parse_role_order(config) == RoleOrder::inside_out;
    const auto rank = [&](int slot) { return inside_out ? length(slots[slot].position) : -slots[slot].position.x; };
    std::ranges::stable_sort(turn, {}, rank);
  }
  std::vector<std::string> roles(slots.size(), config.roles.back());
  std::size_t given = 0;
  for (std::size_t role = 0; role < config.roles.size(); ++role) {
    const int count = role < config.role_counts.size() ? static_cast<int>(config.role_counts[role]) : 1;
    for (int i = 0; i < count && given < turn.size(); ++i) roles[turn[given++]] = config.roles[role];
  }
  return roles;
}

}  // namespace

Vec2 Pose::to_map(Vec2 offset) const {
  const Vec2 forward = direction_of(facing);
  return position + forward * offset.x + right_of(forward) * offset.y;
}

Vec2 Pose::offset_of(Vec2 point) const {
  const Vec2 forward = direction_of(facing);
  return {dot(point - position, forward), cross(forward, point - position)};
}

const Catalogue<Shape>& built_in_shapes() {
  static const Catalogue<Shape> all = register_shapes();
  return all;
}

std::vector<Choice> shape_choices() { return built_in_shapes().choices(); }

Layout lay_out(const FormationConfig& config, const LayoutRequest& request) {
  return lay_out(built_in_shapes().named(config.shape), config, request);
}

Layout lay_out(const Shape& shape, const FormationConfig& config, const LayoutRequest& request) {
  Layout layout;
  layout.spacing = std::max(config.spacing, least_spacing(request.radius));
  const int count = config.slot_count.value_or(request.members);
  if (count == 0) return layout;

  const SlotFacing face = parse_face(config);
  for (const Vec2 offset : shape.offsets({config, count, layout.spacing, request.radius, request.view, request.pose})) {
    layout.slots.push_back({offset, orientation_at(offset, shape, face)});
  }
  if (shape.listed && config.orientations.size() == layout.slots.size()) {
    for (std::size_t i = 0; i < layout.slots.size(); ++i) layout.slots[i].facing = config.orientations[i];
  }
  if (shape.centred) {
    const Vec2 centre = mean_pose(layout.slots).position;
    for (Pose& slot : layout.slots) slot.position -= centre;
  }
  layout.roles = assign_roles(shape, config, layout.slots);
  return layout;
}

std::vector<Pose> to_map(std::span<const Pose> slots, Pose frame) {
  const Vec2 forward = direction_of(frame.facing);
  const Eigen::Matrix<double, 2, 3> transform{{forward.x, -forward.y, frame.position.x},
                                              {forward.y, forward.x, frame.position.y}};
  std::vector<Pose> placed;
  placed.reserve(slots.size());
  for (const Pose& slot : slots) {
    // Column by column, because Eigen's matrix product fuses multiply and add on processors that can.
    const Eigen::Vector2d at =
        transform.col(0) * slot.position.x + transform.col(1) * slot.position.y + transform.col(2);
    placed.push_back({{at.x(), at.y()}, wrap_degrees(frame.facing + slot.facing)});
  }
  return placed;
}

std::vector<Vec2> positions_of(std::span<const Pose> poses) {
  std::vector<Vec2> positions;
  positions.reserve(poses.size());
  for (const Pose& pose : poses) positions.push_back(pose.position);
  return positions;
}

Pose mean_pose(std::span<const Pose> poses) {
  if (poses.empty()) return {};
  Vec2 position;
  Vec2 heading;
  for (const Pose& pose : poses) {
    position += pose.position;
    heading += direction_of(pose.facing);
  }
  constexpr double kCancelled = 1e-9;
  const auto count = static_cast<double>(poses.size());
  return {position / count, length(heading) < kCancelled * count ? 0 : degrees_of(heading)};
}

std::vector<int> apportion(int total, const std::vector<double>& weights) {
  const double whole = std::accumulate(weights.begin(), weights.end(), 0.0);
  std::vector<int> parts;
  double so_far = 0;
  int given = 0;
  for (const double weight : weights) {
    so_far += weight;
    parts.push_back(floor_to_int(total * (so_far / whole) + 0.5) - given);
    given += parts.back();
  }
  return parts;
}

}  // namespace muster
