#include "muster/io/scenario/json_keys.hpp"

#include <map>
#include <nlohmann/json.hpp>

#include "muster/io/text/text_scan.hpp"

namespace muster {
namespace {

/// The keys of the section at `path`, where * is any entry of a list; empty for anything else. Never add to these.
std::string_view first_keys_of(const std::string& path) {
  static const std::map<std::string_view, std::string_view> kSections = {
      {"",
       "format description name seed ticks dt stop arrival_radius unit_types formation assignment navigation movement "
       "march groups orders events map expect sweep"},
      {"assignment",
       "algorithm cost reassign epsilon tolerance epsilon_scaling work_per_tick ease_limit roles role_penalty "
       "role_limit matrix_limit_mb gap_limit"},
      {"events.*", "tick type rect weight surface group count pick unit_type spawn"},
      {"events.*.spawn", "around rect positions"},
      {"expect.*", "min max"},
      {"formation",
       "shape spacing slot_count face filled units_per_line line_gap stagger points inner_ratio aspect fan slots "
       "orientations roles role_counts role_order on_loss"},
      {"formation.fan", "start_angle angle_step ring_gap rings full_circle sweep slot_at_goal max_per_side"},
      {"groups.*", "name type count units spawn team members formation assignment navigation movement march"},
      {"groups.*.spawn", "around rect positions"},
      {"groups.*.units.*", "type count"},
      {"map",
       "width height walls rows file generate wall_layers ignore_layers wall_property weight_property wall_values "
       "wall_below darkest_weight"},
      {"map.generate",
       "kind seed density feature_size room_size passage_width wall_thickness gaps loops max_weight clear"},
      {"march",
       "mode speed turn_rate moderation moderation_time drift_correction narrowing small_obstacle hold keep_out"},
      {"movement",
       "model group_speed straggler_boost reread_ticks direct_distance responsiveness look_ahead time_horizon "
       "separation alignment cohesion tiles"},
      {"movement.tiles", "step_aside"},
      {"navigation", "method searches_per_tick commander"},
      {"orders.*",
       "tick group goal facing waypoints waypoint_radius queued play formation assignment navigation movement march"},
      {"orders.*.play", "slots duration cover cover_reach"},
      {"orders.*.play.slots.*", "slot frame motion times points mark mark_member mark_offset"},
      {"sweep", "vary zip seeds"},
      {"unit_types.*", "radius speed mobility ghost roles role_costs combat"},
      {"unit_types.*.combat", "health damage range sight level flee_below"},
      {"unit_types.*.role_costs.*", "cost"},
  };
  const auto section = kSections.find(path);
  return section == kSections.end() ? "" : section->second;
}

}  // namespace

Json keys_of_first_release(const Json& resolved, const std::string& section) {
  if (resolved.is_structured() && !first_keys_of(section + ".*").empty()) {
    Json entries = resolved;
    for (Json& entry : entries) entry = keys_of_first_release(entry, section + ".*");
    return entries;
  }
  std::string_view names = first_keys_of(section);
  if (names.empty() || !resolved.is_object()) return resolved;
  const std::string prefix = section.empty() ? "" : section + ".";
  Json kept = Json::object();
  while (!names.empty()) {
    const std::string name(take_word(names));
    if (resolved.contains(name)) kept[name] = keys_of_first_release(resolved[name], prefix + name);
  }
  return kept;
}

}  // namespace muster
