#include "muster/io/scenario/map_library.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <nlohmann/json.hpp>
#include <set>

#include "muster/base/random.hpp"
#include "muster/io/scenario/json_keys.hpp"
#include "muster/io/text/file_limits.hpp"
#include "muster/io/text/text_file.hpp"
#include "muster/io/text/text_scan.hpp"
#include "muster/simulation/scenario.hpp"

namespace muster {
namespace {

constexpr std::string_view kTextKeyPrefix = "text:";

int code_of_tile(Tile tile) { return static_cast<int>(tile.surface) << 8 | tile.weight; }

/// "WIDTH HEIGHT", then "COUNT TILE" for each stretch of like tiles.
std::string pack_map(const Grid& map) {
  std::string text = fmt::format("{} {}", map.width(), map.height());
  const auto tile_at = [&](int index) { return map.at({index % map.width(), index / map.width()}); };
  const int cells = map.width() * map.height();
  for (int start = 0, end = 0; start < cells; start = end) {
    while (end < cells && tile_at(end) == tile_at(start)) ++end;
    text += fmt::format(" {} {}", end - start, code_of_tile(tile_at(start)));
  }
  return text;
}

int take_packed_number(std::string_view& text, std::int64_t most) {
  const std::string_view word = take_word(text);
  int number = 0;
  std::from_chars(word.data(), word.data() + word.size(), number);
  if (number < 1 || number > most) throw InputError("a packed map is damaged; save the plan again");
  return number;
}

Grid unpack_map(std::string_view text) {
  const int width = take_packed_number(text, kMaxMapSide);
  const int height = take_packed_number(text, kMaxMapCells / width);
  Grid map(width, height);
  for (int index = 0; index < width * height;) {
    const int end = index + take_packed_number(text, width * height - index);
    const int code = take_packed_number(text, code_of_tile({Surface::wall, kWallWeight}));
    const Tile tile = {static_cast<Surface>(code >> 8), static_cast<std::uint8_t>(std::max(code & 0xff, 1))};
    for (; index < end; ++index) map.set({index % width, index / width}, tile);
  }
  return map;
}

Json keys_of_map(MapSource source) {
  return write_keys([&](KeyVisitor& keys) { describe(keys, source); });
}

/// Older plans store their maps under this text, so a key added since the first release is in it only if it is set.
std::string identity_of_map(const MapSource& source) {
  const Json resolved = keys_of_map(source);
  Json identity = keys_of_first_release(resolved, "map");
  identity.update(changed_members(resolved, keys_of_map({})), true);
  return compact_json(identity);
}

std::string reading_of(const MapLegend& legend, const std::vector<Rect>& walls) {
  MapSource source;
  source.legend = legend;
  source.walls = walls;
  return compact_json(changed_members(keys_of_map(source), keys_of_map({})));
}

const MapCopy* copy_among(const std::vector<MapCopy>& copies, const std::string& file, const std::string& reading) {
  const auto found =
      std::ranges::find_if(copies, [&](const MapCopy& copy) { return copy.file == file && copy.read_with == reading; });
  return found == copies.end() ? nullptr : &*found;
}

}  // namespace

MapLibrary::Entry& MapLibrary::entry_of(const MapSource& source, MapOrigin origin) {
  const MapCopy* copy = nullptr;
  // Walls can be laid over a copy, but not taken out of it.
  for (const std::vector<Rect>& walls : {source.walls, {}}) {
    if (!copy && !origin.copies.empty())
      copy = copy_among(origin.copies, source.file, reading_of(source.legend, walls));
  }
  const std::string key = origin.folder.string() + identity_of_map(source) + (copy ? copy->sha256 : "");
  if (const auto known = from_files_.find(key); known != from_files_.end()) return known->second;
  if (!copy) return from_files_[key] = {load_map(source, origin.folder, 0, &notes_)};
  Grid map = with_walls(unpack_map(copy->text()), source);
  notes_.summaries.push_back(
      fmt::format("{}: {} x {} cells, from map_copies and not from the file", source.file, map.width(), map.height()));
  return from_files_[key] = {std::move(map)};
}

Grid MapLibrary::load(const MapSource& source, MapOrigin origin, std::int64_t seed) {
  return source.file.empty() ? load_map(source, origin.folder, seed) : entry_of(source, origin).map;
}

MapLibrary::Latest& MapLibrary::latest(const Grid& map) {
  if (latest_.map != map) latest_ = {map};
  return latest_;
}

TripDrawer& MapLibrary::trip_drawer(const Grid& map, const std::string& mobility, double radius) {
  Latest& own = latest(map);
  const auto known = own.drawers.find({mobility, radius});
  if (known != own.drawers.end()) return known->second;
  return own.drawers.try_emplace({mobility, radius}, *own.views.view(map, mobility, radius)).first->second;
}

const Navigator& MapLibrary::views_for(const Scenario& scenario) {
  Navigator& known = latest(scenario.map).views;
  std::set<std::string> used;
  for (const Intake& intake : intakes_of(scenario)) used.insert(intake.type);
  Navigator needed;
  for (const UnitType& type : scenario.unit_types) {
    if (used.contains(type.name))
      needed.adopt_view(type.mobility, known.view(scenario.map, type.mobility, type.radius));
  }
  return known = std::move(needed);
}

const MapCopy& MapLibrary::copy_of_map(const MapSource& source, MapOrigin origin) {
  Entry& entry = entry_of(source, origin);
  if (!entry.copy) entry.copy = MapCopy::of(source.file, reading_of(source.legend, source.walls), pack_map(entry.map));
  return *entry.copy;
}

MapCopy copy_of_grid(const std::string& name, const Grid& map) {
  return MapCopy::of(name, reading_of({}, {}), pack_map(map));
}

const std::string& MapLibrary::text(const std::string& name, MapOrigin origin) {
  const std::filesystem::path path = path_within(origin.folder, name);
  const MapCopy* copy = copy_among(origin.copies, name, "");
  const std::string key = fmt::format("{}{}{}", kTextKeyPrefix, path.string(), copy ? copy->sha256 : "");
  auto known = texts_.find(key);
  if (known == texts_.end()) known = texts_.emplace(key, copy ? copy->text() : read_text_file(path)).first;
  return known->second;
}

std::map<std::string, std::string> MapLibrary::packed() const {
  std::map<std::string, std::string> maps = texts_;
  for (const auto& [key, entry] : from_files_) maps[key] = pack_map(entry.map);
  return maps;
}

void MapLibrary::unpack(const std::string& key, std::string_view packed_map) {
  if (key.starts_with(kTextKeyPrefix)) {
    texts_[key] = packed_map;
  } else {
    from_files_[key] = {unpack_map(packed_map)};
  }
}

std::uint64_t hash_of_text(std::string_view text, std::uint64_t hash) {
  for (std::size_t start = 0; start < text.size(); start += 8) {
    std::uint64_t word = 0;
    for (const char letter : text.substr(start, 8)) word = word << 8 | static_cast<unsigned char>(letter);
    hash = mix_bits(hash + word + 1);
  }
  return mix_bits(hash + text.size());
}

std::uint64_t hash_of_map(const Grid& map, std::uint64_t hash) {
  for (int y = 0; y < map.height(); ++y) {
    for (int x = 0; x < map.width(); ++x) hash = (hash ^ code_of_tile(map.at({x, y}))) * 0x100000001b3;
    hash = mix_bits(hash + 1);
  }
  return hash;
}

}  // namespace muster
