#include "muster/io/maps/map_file.hpp"

#include "muster/base/error.hpp"
#include "muster/io/maps/moving_ai.hpp"
#include "muster/io/maps/raster_map.hpp"
#include "muster/io/maps/tiled_map.hpp"
#include "muster/io/text/text_file.hpp"
#include "muster/io/text/text_scan.hpp"

namespace muster {

Grid read_map_file(const std::filesystem::path& path, const MapLegend& legend, MapNotes* /*notes*/) {
  const std::string name = path.string();
  const std::string extension = in_lower_case(path.extension().string());
  std::string bytes = read_bytes(path);
  if (is_png(bytes) || extension == ".png") return parse_png_map(bytes, name, legend);

  const std::string text = decode_text(std::move(bytes), name);
  std::string_view first_line = LineReader(text, name).next().value_or("");
  if (first_line.empty()) throw InputError(name + ": is empty; a map needs at least one cell");
  if (first_line.starts_with('{') || extension == ".json" || extension == ".tmj") {
    return parse_tiled_map(text, name, legend, [&](std::string_view source) {
      return read_text_file(path_within(path.parent_path(), source));
    });
  }
  if (extension == ".csv" || extension == ".tsv") return parse_csv_map(text, name, legend);
  if (first_line.starts_with('<')) {
    throw InputError(name + ": is XML; in Tiled, choose File > Export As > JSON map files, and name that file");
  }
  if (extension == ".map" || in_lower_case(take_word(first_line)) == "type") return parse_moving_ai_map(text, name);
  return parse_csv_map(text, name, legend);
}

}  // namespace muster
