#include "io/reader_checks.hpp"
#include "muster/io/text/suggestion.hpp"

namespace muster {
namespace {

// Tile 1 collides, tile 2 has weight 4, and tile 3 is plain.
const std::string kTilesetKeys = R"("tiles": [{"id": 0, "properties": [{"name": "Collides", "value": true}]},
  {"id": 1, "properties": [{"name": "collides", "value": false}, {"name": "weight", "value": 4}]}])";
const std::string kEmbeddedTileset = R"({"firstgid": 1, )" + kTilesetKeys + "}";
const std::string kTileList = R"({"name": "World", "data": [1, 0, 2, 2147483649, 3, 1610612738]})";
const std::string kTileDrawing = "#.4/#.4";

const test::Files kTiledFiles = {
    {"set.json", "{" + kTilesetKeys + "}"},
    {"cut.tsx", "<tileset><tile id=\"0\">"},
    {"set.tsx", R"(<?xml version="1.0"?><tileset name="a"><image source="a.png"/><!-- <tile id="2"> -->
    <tile id="0"><properties><property name="if" value="a > 0"/><property name="collides" value="true"/></properties></tile>
    <tile id='1'><properties><property name="weight" value="4"/></properties><objectgroup><object>
      <properties><property name="collides" value="false"/></properties></object></objectgroup></tile></tileset>)"},
    {"rock.tj", R"({"object": {"width": 10, "height": 40, "properties": [{"name": "collides", "value": true}]}})"},
    {"props/tree.tx", R"(<template><tileset firstgid="1" source="trees.tsx"/><object gid="1"/></template>)"},
    {"props/trees.tsx", R"(<tileset tilewidth="20" tileheight="20"><tile id="0" type="Solid"/></tileset>)"}};

ParsedMap tiled_map(const std::string& layers, const std::string& tilesets = "", const MapLegend& legend = {},
                    const std::string& keys = R"("width": 3, "height": 2)") {
  const std::string text = "{" + keys + R"(, "tilewidth": 10, "tileheight": 20, "layers": [)" + layers +
                           R"(], "tilesets": [)" + tilesets + "]}";
  return test::parsed_map("t.json", text, legend, kTiledFiles);
}

template <class... Rest>
std::string tiled_drawing(const std::string& layers, const std::string& tilesets = "", const MapLegend& legend = {},
                          const Rest&... keys) {
  return test::drawing_of(tiled_map(layers, tilesets, legend, keys...).grid);
}

std::string object_drawing(const std::string& object) {
  return tiled_drawing(R"({"name": "Collision", "objects": [)" + object + "]}", "", {}, R"("width": 4, "height": 4)");
}

TEST_CASE("Tiled layers read alike in every encoding, whatever their flip bits") {
  // Made from the ids of kTileList with Python's struct, zlib, gzip and base64, and the zstd command.
  for (const std::string& layer : {
           kTileList,
           std::string(R"({"encoding": "base64", "compression": "", "data": "AQAAAAAAAAACAAAAAQAAgAMAAAACAABg"})"),
           std::string(R"({"compression": "zlib", "data": "eJxjZIAAJiBmZGBoYIawEwAFXADq"})"),
           std::string(R"({"compression": "gzip", "data": "H4sIAAAAAAACA2NkgAAmIGZkYGhghrATAHRogDEYAAAA"})"),
           std::string(R"({"compression": "zstd", "data": "KLUv/QRYwQAAAQAAAAAAAAACAAAAAQAAgAMAAAACAABg9apEwQ=="})"),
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
  CHECK_REFUSED(tiled_drawing(kTileList, R"({"firstgid": 1, "source": "gone"})"), "\"gone\" cannot be opened");
  CHECK_REFUSED(tiled_drawing(kTileList, R"({"firstgid": 1, "source": "cut.tsx"})"), "cut.tsx: line 1: not valid XML");
}

TEST_CASE("Tiled walls come from layer names, or from the keys that say otherwise") {
  const auto layer_named = [](const std::string& name) {
    return R"({"name": ")" + name + R"(", "visible": false, "data": [0, 3, 0, 0, 0, 0]})";
  };
  for (const char* name :
       {"walls", "Collision", "CollisionLayer", "obstacles 2", "Hitboxes", "HitBox", "non-walkable"}) {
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
  SECTION("no properties, so no tileset is needed") {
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
  CHECK(object_drawing(R"({"x": 0, "y": 21, "polyline": [{"x": 0, "y": 0}, {"x": 25, "y": 0}, {"x": 25, "y": 50}]})") ==
        "..../###./..#./..#.");
  CHECK(object_drawing(R"({"x": -25, "y": -50, "width": 50, "height": 100, "ellipse": true})") ==
        "###./###./##../....");
  CHECK(object_drawing(R"({"x": 15, "y": 15, "point": true})") == "..../..../..../....");
  CHECK_REFUSED(object_drawing(R"({"x": 15, "y": 15, "template": "gone.tj"})"), "\"gone.tj\" cannot be opened");
}

TEST_CASE("Tiled properties of the usual names mark walls, unless a key says what does") {
  const auto tileset = [](const std::string& properties) {
    return R"({"firstgid": 1, "tiles": [{"id": 2, "properties": {)" + properties + "}}]}";
  };
  for (const char* wall :
       {R"("collide": true)", R"("isSolid": 1)", R"("ge_collide": "true")", R"("walkable": false)"}) {
    CHECK(tiled_drawing(kTileList, tileset(wall)) == ".../.#.");
  }
  CHECK(tiled_map(kTileList, tileset(R"("ge_collide": true)")).walls == "property \"ge_collide\"");
  CHECK(tiled_drawing(kTileList, tileset(R"("collides": false, "solid": true)")) == ".../...");
  CHECK_THAT(joined(tiled_map(kTileList, tileset(R"("solid": false, "ge_collide_up": true)")).warnings),
             test::mentioning("\"ge_collide_up\""));
  CHECK_REFUSED(tiled_drawing(kTileList, tileset(R"("mur": true)")), "map.wall_property (there are \"mur\")");
  MapLegend legend;
  legend.wall_values = {1};
  CHECK(tiled_drawing(kTileList, tileset(R"("solid": true)"), legend) == "#../#..");
}

TEST_CASE("a Tiled map that loads with a doubt says so") {
  const auto doubts = [](const std::string& first, const std::string& tilesets = "") {
    return joined(tiled_map(R"({"data": [1, 0, 0, 0, 0, 0], )" + first +
                                R"(}, {"name": "collision", "data": [0, 1, 0, 0, 0, 0]})",
                            tilesets)
                      .warnings);
  };
  CHECK(doubts(R"("name": "Floor")").empty());
  CHECK_THAT(doubts(R"("name": "Floor")", R"({"firstgid": 1, "source": "gone"})"), test::mentioning("\"gone\""));
  CHECK_THAT(doubts(R"("name": "walls")"), test::mentioning("also taken from \"walls\""));
  CHECK_THAT(doubts(R"("name": "Water collision")"), test::mentioning("no wall was taken from the layer"));
  CHECK_THAT(doubts(R"("name": "Colliders", "offsety": 20)"), test::mentioning("pixel offset"));
}

TEST_CASE("a Tiled object overrides its template, and that its tile") {
  const auto drawing = [](const std::string& keys) {
    return tiled_drawing(R"({"objects": [{"x": 10, )" + keys + "}]}", kEmbeddedTileset);
  };
  const std::string open = R"(, "properties": [{"name": "collides", "value": false}])";
  CHECK(drawing(R"("y": 0, "template": "rock.tj")") == ".#./.#.");
  CHECK(drawing(R"("y": 0, "template": "rock.tj", "width": 20, "height": 20)") == ".##/...");
  CHECK(drawing(R"("y": 0, "template": "rock.tj")" + open) == ".../...");
  CHECK(drawing(R"("y": 40, "template": "props/tree.tx")") == ".../.##");
  CHECK(drawing(R"("y": 40, "gid": 1, "width": 0, "height": 0)") == ".../.#.");
  CHECK(drawing(R"("y": 40, "gid": 1)" + open) == ".../...");
}

TEST_CASE("a Tiled tile object stands as its tileset and the map's orientation say") {
  const auto drawing = [](const std::string& orientation, const std::string& tileset) {
    return tiled_drawing(R"({"name": "Walls", "objects": [{"gid": 1, "x": 20, "y": 20}]})",
                         R"({"firstgid": 1)" + tileset + "}", {},
                         R"("width": 3, "height": 2, "orientation": ")" + orientation + '"');
  };
  CHECK(drawing("orthogonal", "") == "..#/...");
  CHECK(drawing("oblique", R"(, "objectalignment": "topright")") == ".../.#.");
  CHECK(drawing("orthogonal", R"(, "objectalignment": "center")") == ".##/.##");
  CHECK(drawing("isometric", R"(, "tileheight": 90)") == "#../...");
}

TEST_CASE("the collision shapes of Tiled tiles block what they overlap, but for a spilt pixel") {
  const auto drawing = [](const std::string& shape, const std::string& tileset = "", const std::string& map = "",
                          const MapLegend& legend = {}) {
    return tiled_drawing(
        R"({"data": [0, 0, 0, 0, 1, 0]})",
        R"({"firstgid": 1, "tiles": [{"id": 0, "objectgroup": {"objects": [{)" + shape + "}]}}]" + tileset + "}",
        legend, R"("width": 3, "height": 2)" + map);
  };
  const std::string spilling = R"("x": -0.6, "y": -1, "width": 11.5, "height": 22)";
  CHECK(drawing(spilling) == ".../.#.");
  CHECK(drawing(R"("x": 10, "y": 0, "polyline": [{"x": 0, "y": 0}, {"x": 0, "y": 20}])") == ".../.#.");
  CHECK(drawing(R"("x": 12, "y": 0, "width": 8, "height": 20)", R"(, "tilewidth": 20, "tileheight": 40)") == "..#/...");
  const std::string isometric = R"(, "orientation": "isometric")";
  CHECK(drawing(R"("polygon": [{"x": 5, "y": 0}, {"x": 10, "y": 10}, {"x": 5, "y": 20}, {"x": 0, "y": 10}])", "",
                isometric) == ".../.#.");
  CHECK(drawing(R"("width": 40, "height": 20)",
                R"(, "tileheight": 50, "grid": {"orientation": "isometric", "width": 10, "height": 20})",
                isometric) == ".../.##");
  MapLegend legend;
  legend.wall_property = "mur";
  legend.wall_values = {9};
  CHECK(drawing(spilling, "", "", legend) == ".../...");
  legend.tile_shapes = "walls";
  CHECK(drawing(spilling, "", "", legend) == ".../.#.");
}

TEST_CASE("faulty TMX is refused with its line, and no entity is expanded") {
  const auto read = [](const std::string& body, const std::string& prologue = "") {
    return test::drawing_of(
        test::parsed_map("t.tmx", prologue + R"(<map width="2" height="1">)" + body + "</map>").grid);
  };
  const std::string layer = R"(<layer name="W&#97;lls"><data encoding="csv"> 0,1 </data></layer>)";
  CHECK(read(layer, R"(<!DOCTYPE map SYSTEM "map.dtd">)") == ".#");
  CHECK_REFUSED(read(layer, R"(<!DOCTYPE map [<!ENTITY a "b">]>)"), "never expanded");
  CHECK_REFUSED(read("\n<layer width='two'/>"), "t.tmx: line 2: width of <layer> is \"two\"");
  CHECK_REFUSED(read("\n\n<layer>"), "line 3: not valid XML");
  CHECK_REFUSED(read(R"(<layer><data encoding="csv">0,x</data></layer>)"), "\"x\" is no tile id");
  CHECK_REFUSED(read(R"(<layer><data><tile/></data></layer>)"), "holds 1 tiles");
  std::string nested;
  for (int i = 0; i < 100; ++i) nested.insert(0, "<group>").append("</group>");
  CHECK_REFUSED(read(nested), "nesting is deeper");
  CHECK_REFUSED(read(std::string(4'000'000, '=')), "more tags and attributes");
}

TEST_CASE("a faulty Tiled map is refused with its key") {
  CHECK_REFUSED(tiled_drawing(R"({"data": [1, 2]})"), "t.json: layers.0.data: holds 2 tiles");
  CHECK_REFUSED(tiled_drawing(R"({"data": [1, 2, -3, 4, 5, 6]})"), "layers.0.data.2: -3 is no tile id");
  CHECK_REFUSED(tiled_drawing(R"({"data": "AAAA"})"), "holds 3 bytes");
  CHECK_REFUSED(tiled_drawing(R"({"data": "AA*A"})"), "\"*\" is no base64 digit");
  CHECK_REFUSED(tiled_drawing(R"({"compression": "lzma", "data": "AAAA"})"), "zlib, gzip or Zstandard");
  CHECK_REFUSED(tiled_drawing(R"({"compression": "zstd", "data": "AAAA"})"), "cannot be inflated");
  CHECK_REFUSED(tiled_drawing(R"({"compression": "zlib", "data": "eJxjZIAAJiBm"})"), "cut short");
  CHECK_REFUSED(tiled_drawing(R"({"width": 2, "height": 3, "data": [0, 0, 0, 0, 0, 0]})"), "seem to be swapped");
  CHECK_REFUSED(tiled_drawing("7"), "layers.0: is 7");
  CHECK_REFUSED(tiled_drawing("", "", {}, R"("orientation": "hexagonal")"), "square grid");
  CHECK_REFUSED(tiled_drawing(R"({"properties": [{"name": "weight", "value": 0.5}]})"), "map.weight_property");
  CHECK_REFUSED(test::parsed_map("t.json", R"({"format": 1})"), "not a Tiled map");
}

TEST_CASE("a Tiled map beyond the limits is refused before it is unpacked") {
  const std::string zeros = "eNrtwTEBAAAAwqD1T20ND6AAAAAAAAAAAAAAAAAAAAAAAAAAeDBOIAAB";
  CHECK_REFUSED(tiled_drawing(R"({"compression": "zlib", "data": ")" + zeros + "\"}"), "beyond the limit of 24 bytes");
  CHECK_REFUSED(tiled_drawing(kTileList, "", {}, R"("width": 100000, "height": 100000)"), "over the limit");
  CHECK_REFUSED(
      tiled_drawing(R"({"compression": "zstd", "data": "KLUv/QRYwQAAAQAAAAAAAAACAAAAAQAAgAMAAAACAABg9apEwQ=="})", "",
                    {}, R"("width": 1, "height": 1)"),
      "beyond the limit of 4 bytes");
  std::string layers = kTileList;
  for (int i = 0; i < 8; ++i) layers += "," + kTileList;
  CHECK_REFUSED(tiled_drawing(layers, "", {}, R"("width": 4096, "height": 4096)"), "map.ignore_layers");
}

}  // namespace
}  // namespace muster
