#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <vector>

#include "muster/base/error.hpp"
#include "muster/io/maps/parsed_map.hpp"
#include "muster/world/grid.hpp"

namespace muster {

/// What to tell the user about the map files that were read.
struct MapNotes {
  std::vector<std::string> summaries;  ///< A line for each: its size, its share of wall, and what was taken as walls.
  Warnings warnings;
  std::optional<MapFrame> frame = {};  ///< Of the last.
};

/// A map file of any supported format. Throws InputError, naming the file.
Grid read_map_file(const std::filesystem::path& path, const MapLegend& legend = {}, MapNotes* notes = nullptr);

enum class FileKind : std::uint8_t { scenario, map, queries };

/// What a file is meant as. JSON goes by its content, since a scenario may have any ending; the rest mostly by ending.
FileKind kind_of_file(const std::filesystem::path& path);

/// The maps in a folder and below it, in order of path, without the images that other files there use and
/// without what muster wrote.
std::vector<std::filesystem::path> map_files_in(const std::filesystem::path& folder);

}  // namespace muster
