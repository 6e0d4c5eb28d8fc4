#pragma once

#include <map>
#include <string>

#include "muster/io/maps/map_source.hpp"

namespace muster {

/// Reads each map file once, so that all runs of a sweep see the same map even if the file changes meanwhile.
class MapLibrary {
 public:
  Grid load(const MapSource& source, const std::filesystem::path& folder, std::int64_t seed);

  /// A file that goes with a map, such as its queries.
  const std::string& text(const std::filesystem::path& path);

  const MapNotes& notes() const { return notes_; }

  /// The maps and texts read so far, in a form that needs no files.
  std::map<std::string, std::string> packed() const;
  /// Throws InputError if `packed_map` is damaged.
  void unpack(const std::string& key, std::string_view packed_map);

 private:
  std::map<std::string, Grid> from_files_;
  std::map<std::string, std::string> texts_;
  MapNotes notes_;
};

std::uint64_t hash_of_text(std::string_view text, std::uint64_t hash = 0);
std::uint64_t hash_of_map(const Grid& map, std::uint64_t hash = 0);

}  // namespace muster
