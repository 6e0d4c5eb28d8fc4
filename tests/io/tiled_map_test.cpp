#include "muster/io/maps/tiled_map.hpp"

#include "io/reader_checks.hpp"
#include "muster/base/error.hpp"

namespace muster {
namespace {

// Tile 1 collides, tile 2 has weight 4, and tile 3 is plain.
const std::string kTilesetKeys = R"("tiles": [{"id": 0, "properties": [{"name": "Collides", "value": true}]},
  {"id": 1, "properties": [{"name": "collides", "value": false}, {"name": "weight", "value": 4}]}])";
const std::string kEmbeddedTileset = R"({"firstgid": 1, )" + kTilesetKeys + "}";
const std::string kTileList = R"({"name": "World", "data": [1, 0, 2, 2147483649, 3, 1610612738]})";
const std::string kTileDrawing = "#.4/#.4";

std::string tileset_text(std::string_view source) {
  if (source == "set.json") return "{" + kTilesetKeys + "}";
  if (source == "cut.tsx") return "<tileset><tile id=\"0\">";
  if (source != "set.tsx") throw InputError("cannot be opened");
  return R"(<?xml version="1.0"?><tileset name="a"><image source="a.png"/><!-- <tile id="2"> -->
    <tile id="0"><properties><property name="collides" type="bool" value="true"/></properties></tile>
    <tile id='1'><properties><property name="weight" value="4"/></properties><objectgroup><object>
      <properties><property name="collides" value="true"/></properties></object></objectgroup></tile></tileset>)";
}

std::string tiled_drawing(const std::string& layers, const std::string& tilesets = "", const MapLegend& legend = {},
                          const std::string& keys = R"("width": 3, "height": 2)") {
  const std::string text = "{" + keys + R"(, "tilewidth": 10, "tileheight": 20, "layers": [)" + layers +
                           R"(], "tilesets": [)" + tilesets + "]}";
  return test::drawing_of(parse_tiled_map(text, "t.json", legend, tileset_text));
}

std::string object_drawing(const std::string& object) {
  return tiled_drawing(R"({"name": "Collision", "objects": [)" + object + "]}", "", {}, R"("width": 4, "height": 4)");
}

TEST_CASE("Tiled layers read alike in every encoding, whatever their flip bits") {
  // Made from the ids of kTileList with Python's struct, zlib, gzip and base64.
  for (const std::string& layer : {
           kTileList,
           std::string(R"({"encoding": "base64", "compression": "", "data": "AQAAAAAAAAACAAAAAQAAgAMAAAACAABg"})"),
           std::string(R"({"compression": "zlib", "data": "eJxjZIAAJiBmZGBoYIawEwAFXADq"})"),
           std::string(R"({"compression": "gzip", "data": "H4sIAAAAAAACA2NkgAAmIGZkYGhghrATAHRogDEYAAAA"})"),
           R"({"type": "imagelayer"}, {"type": "group", "layers": [{"layers": [)" + kTileList + "]}]}",
       }) {
    CHECK(tiled_drawing(layer, kEmbeddedTileset) == kTileDrawing);
  }
}

TEST_CASE("Tiled tile properties come from embedded, external, XML and old tilesets") {
  CHECK(tiled_drawing(kTileList, R"({"firstgid": 1, "source": "set.json"})") == kTileDrawing);
  CHECK(tiled_drawing(kTileList, R"({"firstgid": 1, "source": "set.tsx"})") == kTileDrawing);
  CHECK(tiled_drawing(kTileList, R"({"firstgid": 2, "source": "set.json"})") == "..#/.4#");
  CHECK(tiled_drawing(kTileList, R"({"firstgid": 1, "tiles": {}, "tileproperties": {"2": {"collides": "true"}}})") ==
        ".../.#.");
  CHECK_REFUSED(tiled_drawing(kTileList, R"({"firstgid": 1, "source": "gone"})"), "tilesets.0.source: cannot be");
  CHECK_REFUSED(tiled_drawing(kTileList, R"({"firstgid": 1, "source": "cut.tsx"})"), "not a whole tileset");
}

TEST_CASE("Tiled walls come from layer names, or from the keys that say otherwise") {
  const auto layer_named = [](const std::string& name) {
    return R"({"name": ")" + name + R"(", "visible": false, "data": [0, 3, 0, 0, 0, 0]})";
  };
  for (const char* name : {"walls", "Collision", "CollisionLayer", "obstacles 2"}) {
    CHECK(tiled_drawing(kTileList + "," + layer_named(name)) == ".#./...");
  }
  CHECK(tiled_drawing(R"({"name": "Walls", "layers": [)" + layer_named("a") + "]}") == ".#./...");
  CHECK(tiled_drawing(kTileList + "," + layer_named("Walls"), kEmbeddedTileset) == "##4/#.4");
  CHECK_REFUSED(tiled_drawing(layer_named("Wall shadows")), "map.wall_layers (there are \"Wall shadows\")");

  const std::string both = kTileList + "," + layer_named("Walls");
  MapLegend legend;
  SECTION("listed layers replace the usual names") {
    legend.wall_layers = {"world"};
    CHECK(tiled_drawing(both, "", legend) == "#.#/###");
    legend.wall_layers = {"Wold"};
    CHECK_REFUSED(tiled_drawing(both, "", legend), R"(no layer "Wold", which map.wall_layers lists)");
  }
  SECTION("ignored layers") {
    legend.ignore_layers = {"World"};
    CHECK(tiled_drawing(both, kEmbeddedTileset, legend) == ".#./...");
  }
  SECTION("tile ids") {
    legend.wall_values = {2};
    CHECK(tiled_drawing(kTileList, "", legend) == "..#/..#");
  }
  SECTION("no properties, so no tileset is opened") {
    legend.wall_property = legend.weight_property = "";
    CHECK(tiled_drawing(kTileList, R"({"firstgid": 1, "source": "gone"})", legend) == ".../...");
  }
}

TEST_CASE("an infinite Tiled map keeps its coordinates unless they are negative") {
  const auto with_chunk_at = [](int x) {
    return tiled_drawing(R"({"name": "walls", "type": "tilelayer", "chunks": [{"x": )" + std::to_string(x) +
                         R"(, "y": 0, "width": 2, "height": 1, "data": [1, 0]},
                         {"x": 2, "y": 1, "width": 2, "height": 1, "data": [0, 1]}]})");
  };
  CHECK(with_chunk_at(1) == ".#../...#");
  CHECK(with_chunk_at(-2) == "#...../.....#");
  CHECK_REFUSED(with_chunk_at(2'000'000'000), "over the limit");
}

TEST_CASE("Tiled objects block the cells they overlap") {
  CHECK(object_drawing(R"({"x": 10, "y": 20, "width": 20, "height": 20})") == "..../.##./..../....");
  CHECK(object_drawing(R"({"x": -50, "y": 19, "width": 51, "height": 2})") == "#.../#.../..../....");
  CHECK(object_drawing(R"({"x": 10, "y": 20, "width": 10, "height": 20, "gid": 9})") == ".#../..../..../....");
  CHECK(object_drawing(R"({"x": 30, "y": 0, "width": 60, "height": 10, "rotation": 90})") == "..#./..#./..#./....");
  CHECK(object_drawing(R"({"x": 0, "y": 0, "polygon": [{"x": 0, "y": 0}, {"x": 40, "y": 80}, {"x": 0, "y": 80}]})") ==
        "#.../##../###./####");
  CHECK(object_drawing(R"({"x": 0, "y": 20, "polyline": [{"x": 0, "y": 0}, {"x": 25, "y": 0}, {"x": 25, "y": 50}]})") ==
        "..../###./..#./..#.");
  CHECK(object_drawing(R"({"x": -25, "y": -50, "width": 50, "height": 100, "ellipse": true})") ==
        "###./###./##../....");
  CHECK(object_drawing(R"({"x": 15, "y": 15, "point": true})") == "..../..../..../....");
  CHECK_REFUSED(object_drawing(R"({"x": 15, "y": 15, "template": "rock.tj"})"), "Detach templates");
}

TEST_CASE("a faulty Tiled map is refused with its key") {
  CHECK_REFUSED(tiled_drawing(R"({"data": [1, 2]})"), "t.json: layers.0.data: holds 2 tiles");
  CHECK_REFUSED(tiled_drawing(R"({"data": [1, 2, -3, 4, 5, 6]})"), "layers.0.data.2: -3 is no tile id");
  CHECK_REFUSED(tiled_drawing(R"({"data": "AAAA"})"), "holds 3 bytes");
  CHECK_REFUSED(tiled_drawing(R"({"data": "AA*A"})"), "\"*\" is no base64 digit");
  CHECK_REFUSED(tiled_drawing(R"({"compression": "zstd", "data": "AAAA"})"), "zlib or gzip");
  CHECK_REFUSED(tiled_drawing(R"({"compression": "zlib", "data": "eJxjZIAAJiBm"})"), "cut short");
  CHECK_REFUSED(tiled_drawing(R"({"width": 2, "height": 3, "data": [0, 0, 0, 0, 0, 0]})"), "seem to be swapped");
  CHECK_REFUSED(tiled_drawing("7"), "layers.0: is 7");
  CHECK_REFUSED(tiled_drawing("", "", {}, R"("orientation": "hexagonal")"), "square grid");
  CHECK_REFUSED(tiled_drawing(R"({"properties": [{"name": "weight", "value": 0.5}]})"), "map.weight_property");
  CHECK_REFUSED(parse_tiled_map(R"({"format": 1})", "t.json", {}, tileset_text), "not a Tiled map");
}

TEST_CASE("a Tiled map beyond the limits is refused before it is unpacked") {
  const std::string zeros = "eNrtwTEBAAAAwqD1T20ND6AAAAAAAAAAAAAAAAAAAAAAAAAAeDBOIAAB";
  CHECK_REFUSED(tiled_drawing(R"({"compression": "zlib", "data": ")" + zeros + "\"}"), "beyond the limit of 24 bytes");
  CHECK_REFUSED(tiled_drawing(kTileList, "", {}, R"("width": 100000, "height": 100000)"), "over the limit");
  std::string layers = kTileList;
  for (int i = 0; i < 8; ++i) layers += "," + kTileList;
  CHECK_REFUSED(tiled_drawing(layers, "", {}, R"("width": 4096, "height": 4096)"), "map.ignore_layers");
}

}  // namespace
}  // namespace muster
