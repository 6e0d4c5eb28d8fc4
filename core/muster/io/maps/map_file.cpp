#include "muster/io/maps/map_file.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "muster/base/error.hpp"
#include "muster/io/maps/parsed_map.hpp"
#include "muster/io/text/text_file.hpp"

namespace muster {
namespace {

/// Never rounded to none or all.
std::string share_in_percent(std::int64_t part, std::int64_t whole) {
  if (part == 0 || part == whole) return part == 0 ? "0%" : "100%";
  const double percent = 100.0 * static_cast<double>(part) / static_cast<double>(whole);
  return percent < 0.1 ? "under 0.1%" : fmt::format("{:.1f}%", std::min(percent, 99.9));
}

void take_notes(const ParsedMap& map, const std::string& name, MapNotes& notes) {
  std::array<std::int64_t, 4> counts{};
  for (int y = 0; y < map.grid.height(); ++y) {
    for (int x = 0; x < map.grid.width(); ++x) ++counts[static_cast<int>(map.grid.at({x, y}).surface)];
  }
  const auto count = [&](Surface surface) { return counts[static_cast<int>(surface)]; };
  const std::int64_t cells = std::int64_t{map.grid.width()} * map.grid.height();
  const auto share = [&](Surface surface) { return share_in_percent(count(surface), cells); };

  std::string summary = fmt::format("{}: {} x {} cells", name, map.grid.width(), map.grid.height());
  notes.frame = map.frame;
  if (!map.part.empty()) summary += fmt::format(" ({})", map.part);
  if (count(Surface::water) > 0) summary += fmt::format(", {} water", share(Surface::water));
  if (count(Surface::low_wall) > 0) summary += fmt::format(", {} low wall", share(Surface::low_wall));
  summary += fmt::format(", {} wall", share(Surface::wall));
  if (count(Surface::wall) > 0) summary += ", from " + map.walls;
  if (!contains(notes.summaries, summary)) notes.summaries.push_back(summary);

  for (const std::string& warning : map.warnings) warn(notes.warnings, fmt::format("{}: {}", name, warning));
  if (count(Surface::ground) == cells) warn(notes.warnings, fmt::format("{}: gave no wall. {}", name, map.advice));
  if (count(Surface::wall) == cells) warn(notes.warnings, fmt::format("{}: every cell is a wall", name));
}

}  // namespace

Grid read_map_file(const std::filesystem::path& path, const MapLegend& legend, MapNotes* notes) {
  std::size_t linked_bytes = 0;
  const auto linked = [&](std::string_view written) -> std::optional<std::string> {
    const std::filesystem::path file = path_within(path.parent_path(), written);
    std::error_code unreachable;
    if (!std::filesystem::is_regular_file(file, unreachable)) return std::nullopt;
    std::string bytes = read_bytes(file);
    linked_bytes += bytes.size();
    if (linked_bytes <= kMaxFileBytes) return bytes;
    throw InputError(fmt::format("{}: the files that it refers to together pass the limit of {} MB", path.string(),
                                 kMaxFileBytes / kMebibyte));
  };
  ParsedMap map = parse_map(read_bytes(path), path.string(), legend, linked);
  if (notes != nullptr) take_notes(map, path.string(), *notes);
  return std::move(map.grid);
}

}  // namespace muster
