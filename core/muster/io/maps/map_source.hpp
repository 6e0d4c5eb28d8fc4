#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "muster/base/keys.hpp"
#include "muster/io/maps/map_file.hpp"
#include "muster/io/maps/parsed_map.hpp"
#include "muster/world/grid.hpp"
#include "muster/world/map_generator.hpp"

namespace muster {

/// A scenario's `map` block.
struct MapSource {
  std::optional<int> width;
  std::optional<int> height;
  std::vector<Rect> walls;
  std::vector<std::string> rows;
  std::string file;
  GeneratorConfig generate;
  MapLegend legend;
};

void describe(KeyVisitor& keys, MapSource& source);

/// Files are relative to `folder`; `seed` drives generators. Throws InputError, starting with the key's path.
Grid load_map(const MapSource& source, const std::filesystem::path& folder, std::int64_t seed,
              MapNotes* notes = nullptr);
/// The last step of that.
Grid with_walls(Grid map, const MapSource& source);

}  // namespace muster
