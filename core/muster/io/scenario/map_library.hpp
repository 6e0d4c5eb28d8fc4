#pragma once

#include <map>
#include <string>

#include "muster/io/maps/map_source.hpp"
#include "muster/io/scenario/map_copy.hpp"
#include "muster/io/scenario/trips.hpp"
#include "muster/navigation/navigator.hpp"

namespace muster {

struct Scenario;

/// Where a scenario's files are found: among its copies, or else from its folder.
struct MapOrigin {
  const std::filesystem::path& folder;
  const std::vector<MapCopy>& copies;
};

/// Reads each map file once, so that all runs of a sweep see the same map even if the file changes meanwhile.
class MapLibrary {
 public:
  Grid load(const MapSource& source, MapOrigin origin, std::int64_t seed);
  /// A file that goes with a map, such as its queries.
  const std::string& text(const std::string& name, MapOrigin origin);
  const MapCopy& copy_of_map(const MapSource& source, MapOrigin origin);
  MapCopy copy_of_text(const std::string& name, MapOrigin origin) { return MapCopy::of(name, "", text(name, origin)); }

  /// What is worked out from a map is kept until another is asked about, so that a seed's variants share it.
  TripDrawer& trip_drawer(const Grid& map, const std::string& mobility, double radius);
  /// The views that its units need, and no others, so that a run's memory does not depend on the run before it.
  const Navigator& views_for(const Scenario& scenario);

  const MapNotes& notes() const { return notes_; }

  /// The maps and texts read so far, as a fingerprint hashes them.
  std::map<std::string, std::string> packed() const;
  /// Takes one of those from a plan of a release before 0.3. Throws InputError if it is damaged.
  void unpack(const std::string& key, std::string_view packed_map);

 private:
  struct Entry {
    Grid map;
    std::optional<MapCopy> copy = {};
  };

  struct Latest {
    Grid map;
    Navigator views = {};
    std::map<std::pair<std::string, double>, TripDrawer> drawers = {};
  };

  Entry& entry_of(const MapSource& source, MapOrigin origin);
  Latest& latest(const Grid& map);

  std::map<std::string, Entry> from_files_;
  std::map<std::string, std::string> texts_;
  MapNotes notes_;
  Latest latest_;
};

/// A map that no file holds, under this name.
MapCopy copy_of_grid(const std::string& name, const Grid& map);

std::uint64_t hash_of_text(std::string_view text, std::uint64_t hash = 0);
std::uint64_t hash_of_map(const Grid& map, std::uint64_t hash = 0);

}  // namespace muster
