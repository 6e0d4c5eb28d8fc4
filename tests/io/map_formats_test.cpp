#include <map>

#include "io/reader_checks.hpp"
#include "muster/io/maps/map_file.hpp"
#include "muster/io/maps/parsed_map.hpp"
#include "muster/io/text/suggestion.hpp"

namespace muster {
namespace {

using namespace std::string_literals;
using test::Files;
using test::mentioning;

std::string drawn(const std::string& name, const std::string& bytes, const MapLegend& legend = {},
                  const Files& files = {}) {
  return test::drawing_of(test::parsed_map(name, bytes, legend, files).grid);
}

std::string int_grid(const std::string& name, const std::string& values,
                     const std::string& size = R"(3, "__cHei": 2, "__gridSize": 8)") {
  return R"({"__identifier": ")" + name + R"(", "__type": "IntGrid", "__cWid": )" + size + R"(, "intGridCsv": [)" +
         values + "]}";
}

std::string ldtk_level(const std::string& name, const std::string& layers) {
  return R"({"identifier": ")" + name + R"(", "layerInstances": [)" + layers + "]}";
}

std::string ldtk_project(const std::string& levels) {
  return R"({"jsonVersion": "1.5.3", "defs": {"layers": [{"identifier": "Terrain", "intGridValues": [
    {"value": 1, "identifier": "grass"}, {"value": 2, "identifier": "walls"}]}]}, "levels": [)" +
         levels + "]}";
}

TEST_CASE("LDtk walls come from the names of layers and values, or from the keys") {
  MapLegend legend;
  const auto level = [&](const std::string& layers) {
    return test::parsed_map("w.ldtk", ldtk_project(ldtk_level("A", layers)), legend);
  };
  const auto drawing = [&](const std::string& layers) { return test::drawing_of(level(layers).grid); };
  const std::string values = "0, 1, 2, 0, 0, 2";
  CHECK(drawing(int_grid("Collisions", values)) == ".##/..#");
  CHECK_THAT(joined(level(int_grid("Collisions", values)).warnings), mentioning("values 1, 2"));
  CHECK(drawing(int_grid("Terrain", values)) == "..#/..#");
  CHECK(level(int_grid("Terrain", values)).walls == R"(layer "Terrain" (value 2 "walls"))");
  CHECK(drawing(int_grid("Solid", "1, 0", R"(2, "__cHei": 1, "__gridSize": 16)") + "," + int_grid("Terrain", values)) ==
        "###/###");
  CHECK(
      drawing(
          R"({"__identifier": "Walls", "__type": "IntGrid", "__cWid": 2, "__cHei": 2, "intGrid": [{"coordId": 2, "v": 0}]})") ==
      "../#.");
  CHECK(level(int_grid("IntGrid", "0, 1, 1, 0, 0, 0")).warnings.size() == 1);
  CHECK_REFUSED(level(int_grid("Biomes", values)), R"("Biomes" holds values 1, 2)");
  CHECK_REFUSED(level(int_grid("Walls", "0, 1")), "layerInstances.0.intGridCsv: must list 3 x 2");
  CHECK_REFUSED(level(int_grid("Walls", "", R"(99999, "__cHei": 99999)")), "over the limit");

  legend.wall_values = {1};
  CHECK(drawing(int_grid("Biomes", values)) == ".#./...");
  legend.wall_layers = {"props"};
  CHECK(drawing(int_grid("Biomes", values) + R"(, {"__identifier": "Props", "__cWid": 3, "__cHei": 2, "__gridSize": 8,
    "gridTiles": [{"px": [0, 0]}], "entityInstances": [{"px": [16, 16], "__pivot": [0.5, 1], "width": 16, "height": 8}]})") ==
        "#../.##");
}

TEST_CASE("an LDtk level is chosen by name or number, also from a file of its own") {
  const std::string project =
      ldtk_project(ldtk_level("Hall", int_grid("Walls", "1, 0, 0, 0, 0, 0")) +
                   R"(, {"identifier": "Cave", "layerInstances": null, "externalRelPath": "w/Cave.ldtkl"})");
  const Files files = {{"w/Cave.ldtkl", ldtk_level("Cave", int_grid("Terrain", "1, 1, 1, 2, 2, 0"))}};
  MapLegend legend;
  CHECK(drawn("w.ldtk", project) == "#../...");
  CHECK_THAT(test::parsed_map("w.ldtk", project).part, mentioning("\"Hall\", one of 2"));
  for (const char* level : {"cave", "1"}) {
    legend.level = level;
    CHECK(drawn("w.json", project, legend, files) == ".../##.");
  }
  CHECK_REFUSED(drawn("w.ldtk", project, legend), "\"w/Cave.ldtkl\" is missing");
  legend.level = "2";
  CHECK_REFUSED(drawn("w.ldtk", project, legend), R"(one of "Hall", "Cave", or to a number from 0 to 1)");
  CHECK(drawn("Hall.ldtkl", ldtk_level("Hall", int_grid("Walls", "1, 0, 0, 0, 0, 1"))) == "#../..#");
}

TEST_CASE("a PGM map reads alike in bytes and digits, at any depth") {
  for (const std::string& bytes :
       {"P5 3 1 255\n\x0A\x80\xFF"s, "P5\r\n3 1\r\n255\r\n\x0A\x80\xFF"s, "P5\n# c\n3 1\n65535\n\0\0\x80\x80\xFF\xFF"s,
        "P2\n3 1 # c\n15\n0 8\n15\n"s, "\xEF\xBB\xBFP2 3 1 255 0 128 255"s}) {
    CHECK(drawn("m.pgm", bytes) == "#6.");
  }
  CHECK_REFUSED(drawn("m.pgm", "P5 3 2 255\nabc"), "ends before its 3 x 2 pixels");
  CHECK_REFUSED(drawn("m.pgm", "P2 2 1 255 1 2 3"), "holds more than its 2 x 1");
  CHECK_REFUSED(drawn("m.pgm", "P2 2 1 15 1 16"), "above the 15 of white");
  CHECK_REFUSED(drawn("m.pgm", "P5 2000000000 2000000000 255\n"), "ends before");
  CHECK_THAT(joined(test::parsed_map("m.pgm", "P2 3 1 255 0 205 254").warnings), mentioning("ROS"));
}

TEST_CASE("a ROS map follows its thresholds") {
  // The chances of occupancy are 1, 0.651, 0.647, 0.1961, 0.192 and 0.
  const Files files = {{"my map.pgm", "P2 6 1 255 0 89 90 205 206 255"}};
  MapLegend legend;
  const auto drawing = [&](const std::string& keys) {
    return drawn("m.yaml", "---\nimage: 'my map.pgm' # c\norigin:\n- 1\n" + keys, legend, files);
  };
  CHECK(drawing("occupied_thresh: 0.65\nfree_thresh: 0.196") == "####..");
  CHECK(drawing("free_thresh: 0.25 # as in Nav2") == "###...");
  CHECK(drawing("mode: scale") == "##9...");
  CHECK(drawing("mode: raw") == ".#####");
  legend.unknown = "ground";
  CHECK(drawing("") == "##....");
  CHECK(drawing("negate: 1") == "...###");
  CHECK(drawn("m.yml", "{image: /home/robot/my map.pgm,\n origin: [0, 0, 0], negate: true}", legend, files) ==
        "...###");
  CHECK_REFUSED(drawing("free_thresh: 0,2"), "free_thresh is \"0,2\"");
  CHECK_REFUSED(drawing("free_thresh: 0.9"), "swap them");
  CHECK_REFUSED(drawing("image: b"), "image is given twice");
  CHECK_REFUSED(drawn("m.yaml", "image: gone.pgm"), "\"gone.pgm\" is missing");
}

TEST_CASE("merged pixels keep every wall and the highest weight") {
  MapLegend legend;
  legend.pixels_per_cell = 2;
  CHECK(drawn("m.pgm", "P2 5 3 255  255 255 255 128 255  255 0 255 255 255  255 255 255 255 0", legend) == "#6./..#");
}

TEST_CASE("a format that is not read is named") {
  const std::map<std::string, std::pair<std::string, std::string>> files = {
      {"a JPEG image", {"a.png", "\xFF\xD8\xFF\xE0"}},
      {"a Git LFS pointer", {"a.csv", "version https://git-lfs.github.com/spec/v1\nsize 120\n"}},
      {"a Godot scene", {"a", "\xEF\xBB\xBF[gd_scene format=3]"}},
      {"a Quake map", {"a.map", "{\r\n\"classname\" \"worldspawn\"\r\n}"}},
      {"a Tiled tileset", {"a.tsx", "<tileset name='a'/>"}},
      {"an SVG drawing", {"a.svg", "<?xml version='1.0'?><svg/>"}},
      {"an Ogmo Editor file", {"a.json", R"({"ogmoVersion": "3.4.0", "layers": []})"}}};
  for (const auto& entry : files) CHECK_REFUSED(drawn(entry.second.first, entry.second.second), "is " + entry.first);
}

TEST_CASE("every map file is summed up, and one without walls draws a warning") {
  const test::MapFolder folder;
  const auto notes_of = [&](const std::string& name, const std::string& bytes) {
    MapNotes notes;
    read_map_file(folder.write(name, bytes), {}, &notes);
    return joined(notes.summaries) + "|" + joined(notes.warnings);
  };
  CHECK(notes_of("a.map", "height 1\nwidth 4\nmap\nE@W.")
            .ends_with("a.map: 4 x 1 cells, 25.0% water, 25.0% wall, from the letters @ O T #|"));
  CHECK_THAT(notes_of("a.csv", "12,47\n"), mentioning("gave no wall. It holds the values 12, 47"));
  CHECK_THAT(notes_of("a.pgm", "P2 1 1 255 100"), mentioning("gave no wall. Its darkest pixel has the brightness 100"));
  CHECK_THAT(
      notes_of("a.tmx", R"(<map width="1" height="1"><layer name="Walls"><properties><property name="z" value="1"/>
    </properties><data encoding="csv">0</data></layer></map>)"),
      mentioning(
          R"(gave no wall. Name the wall layers in map.wall_layers (there are "Walls"), the property in map.wall_property (there are "z"))"));
}

}  // namespace
}  // namespace muster
