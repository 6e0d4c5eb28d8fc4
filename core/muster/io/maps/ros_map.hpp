#pragma once

#include <string_view>

#include "muster/io/maps/parsed_map.hpp"

namespace muster {

/// The YAML file of a ROS occupancy map, one pixel of its image a cell. Throws InputError, starting with `name`.
ParsedMap parse_ros_map(std::string_view text, std::string_view name, const MapLegend& legend,
                        const LinkedFiles& linked);

}  // namespace muster
