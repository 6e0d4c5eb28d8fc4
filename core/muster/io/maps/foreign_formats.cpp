#include "muster/io/maps/parsed_map.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <nlohmann/json.hpp>
#include <vector>

#include "muster/base/error.hpp"
#include "muster/io/text/text_scan.hpp"

namespace muster {
namespace {

constexpr std::string_view kSaveAsPng = "save it as PNG or PGM, with dark walls";
constexpr std::string_view kSaveAsTmx = "open the map in Tiled, and save it as TMX or JSON";
constexpr std::string_view kNameTheMap = "name the map that uses it";
constexpr std::string_view kExportGrid =
    "export what is walkable as a PNG or CSV grid. TMX, Tiled JSON, LDtk, ROS, PGM and Moving AI maps are read too";

struct ForeignFormat {
  std::string_view what;
  std::string_view remedy;
  std::vector<std::string_view> signs;  ///< How the file starts; for a document, its type or one of its keys.
  std::vector<std::string_view> endings = {};
};

const std::vector<ForeignFormat>& foreign_files() {
  using namespace std::string_view_literals;
  static const std::vector<ForeignFormat> formats = {
      {"a Git LFS pointer", "fetch the file itself with git lfs pull", {"version https://git-lfs"}},
      {"a JPEG image", kSaveAsPng, {"\xFF\xD8\xFF"}},
      {"a GIF image", kSaveAsPng, {"GIF87a", "GIF89a"}},
      {"a TIFF image", kSaveAsPng, {"II*\0"sv, "MM\0*"sv}},
      {"a Photoshop image", kSaveAsPng, {"8BPS"}},
      {"a GIMP image", kSaveAsPng, {"gimp xcf"}},
      {"a PBM image", kSaveAsPng, {"P1\n", "P4\n", "P1\r", "P4\r"}, {".pbm"}},
      {"a PPM image", kSaveAsPng, {"P3\n", "P6\n", "P3\r", "P6\r"}, {".ppm"}},
      {"a BMP image", kSaveAsPng, {}, {".bmp"}},
      {"a WebP image", kSaveAsPng, {}, {".webp"}},
      {"a TGA image", kSaveAsPng, {}, {".tga"}},
      {"an Aseprite image", kSaveAsPng, {}, {".ase", ".aseprite"}},
      {"a PDF document", kSaveAsPng, {"%PDF-"}},
      {"a NumPy array", "write it as CSV with numpy.savetxt", {"\x93NUMPY"}},
      {"an Excel workbook", "save it as CSV", {}, {".xls", ".xlsx"}},
      {"a gzip archive", "unpack it", {"\x1F\x8B"}},
      {"Tiled's Lua export", kSaveAsTmx, {"return {"}},
      {"Tiled's JavaScript export", kSaveAsTmx, {"(function("}},
      {"a tBIN map", kSaveAsTmx, {"tBIN10"}},
      {"a Moving AI file of queries", "give it to muster paths, after its map", {}, {".scen"}},
      {"a Moving AI voxel map", "only flat maps are read", {"voxel "}},
      {"a Godot scene or resource", kExportGrid, {"[gd_scene", "[gd_resource"}, {".tscn", ".scn"}},
      {"a Unity scene or asset", kExportGrid, {"%YAML 1.1\n%TAG !u!"}, {".unity", ".prefab"}},
      {"an Unreal level", kExportGrid, {"\xC1\x83\x2A\x9E"}, {".umap"}},
      {"a GameMaker room", kExportGrid, {}, {".yy"}},
      {"a Warcraft III or StarCraft map",
       kExportGrid,
       {"HM3W", "MPQ\x1A"},
       {".w3x", ".w3m", ".scm", ".scx", ".sc2map"}},
      {"an OpenRA map", kExportGrid, {"MapFormat:"}, {".oramap"}},
      {"a Spring map", kExportGrid, {"spring map file"}, {".sd7", ".sdz"}},
      {"a Quake map of brushes", kExportGrid, {"// Game:", "// entity 0", "{\n\"classname\" \""}},
      {"a Recast navigation mesh", kExportGrid, {"TESM"}, {".navmesh"}},
      {"a 3D model", kExportGrid, {"glTF"}, {".gltf", ".obj", ".fbx", ".blend"}},
  };
  return formats;
}

const std::vector<ForeignFormat>& foreign_documents() {
  static const std::vector<ForeignFormat> formats = {
      {"a Tiled tileset", kNameTheMap, {"tileset", "tilecount"}},
      {"a Tiled template", kNameTheMap, {"template"}},
      {"a Tiled world", "name one of its maps", {"world", "maps"}},
      {"a Tiled project", "name one of its maps", {"automappingRulesFile"}},
      {"an Ogmo Editor file", kExportGrid, {"ogmoVersion", "level"}},
      {"a Sprite Fusion map", "export it as a Tiled map", {"mapWidth"}},
      {"an RPG Maker map", kExportGrid, {"tilesetId"}},
      {"a GeoJSON file", kExportGrid, {"FeatureCollection", "Feature"}},
      {"an OpenStreetMap extract", kExportGrid, {"osm"}},
      {"an SVG drawing", kSaveAsPng, {"svg"}},
      {"a web page", "download the raw file instead", {"html"}},
      {"a muster scenario", "name the file in its map.file", {"groups", "orders"}},
  };
  return formats;
}

[[noreturn]] void refuse_as(const ForeignFormat& format, std::string_view name) {
  throw InputError(fmt::format("{}: is {}, which cannot be read as a map; {}", name, format.what, format.remedy));
}

}  // namespace

void refuse_foreign_file(std::string_view bytes, std::string_view name) {
  const std::string lower = in_lower_case(name);
  for (const ForeignFormat& format : foreign_files()) {
    if (std::ranges::any_of(format.signs, [&](std::string_view sign) { return bytes.starts_with(sign); }) ||
        std::ranges::any_of(format.endings, [&](std::string_view ending) { return lower.ends_with(ending); })) {
      refuse_as(format, name);
    }
  }
}

void refuse_foreign_document(const Json& document, std::string_view name) {
  const auto has = [&](std::string_view key) { return document.contains(std::string(key)); };
  const std::string type = has("type") && document["type"].is_string() ? document["type"].get<std::string>() : "";
  if (has("layers") && (type == "map" || has("tilewidth"))) return;
  for (const ForeignFormat& format : foreign_documents()) {
    if (std::ranges::any_of(format.signs, [&](std::string_view sign) { return sign == type || has(sign); })) {
      refuse_as(format, name);
    }
  }
  if (has("layers")) return;
  throw InputError(fmt::format("{}: has no layers or levels, so it is not a Tiled map or an LDtk project{}; {}", name,
                               type.empty() ? "" : ", but of the type " + excerpt(type), kExportGrid));
}

}  // namespace muster
