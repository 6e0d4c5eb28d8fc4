#include "muster/io/maps/map_source.hpp"

#include <zlib.h>

#include "io/reader_checks.hpp"
#include "muster/io/maps/moving_ai.hpp"
#include "muster/io/maps/parsed_map.hpp"

namespace muster {
namespace {

using namespace std::string_literals;

const std::string kOctileHeader = "type octile\nheight 2\nwidth 3\nmap\n";

std::string big_endian_bytes(std::uint32_t value) {
  return {static_cast<char>(value >> 24), static_cast<char>(value >> 16), static_cast<char>(value >> 8),
          static_cast<char>(value)};
}

std::string png_chunk(const std::string& type, const std::string& data) {
  const std::string body = type + data;
  const auto checksum = crc32(0, reinterpret_cast<const Bytef*>(body.data()), body.size());
  return big_endian_bytes(data.size()) + body + big_endian_bytes(checksum);
}

/// An image whose first row is `samples`, put together by the PNG specification rather than by libpng.
std::string png_image_of(int width, int height, char depth, char colour_type, const std::string& samples,
                         const std::string& extra_chunks = "") {
  const std::string row = '\0' + samples;
  std::string packed(200, '\0');
  uLongf size = packed.size();
  compress(reinterpret_cast<Bytef*>(packed.data()), &size, reinterpret_cast<const Bytef*>(row.data()), row.size());
  return "\x89PNG\r\n\x1a\n" +
         png_chunk("IHDR", big_endian_bytes(width) + big_endian_bytes(height) + depth + colour_type + "\0\0\0"s) +
         extra_chunks + png_chunk("IDAT", packed.substr(0, size)) + png_chunk("IEND", "");
}

std::string png_drawing(const std::string& bytes, const MapLegend& legend = {}) {
  return test::drawing_of(parse_image_map(bytes, "m.png", legend).grid);
}

MapSource open_map_source(int width, int height) {
  MapSource source;
  source.width = width;
  source.height = height;
  return source;
}

TEST_CASE("a Moving AI map keeps its surfaces, however it is laid out") {
  const Grid map = parse_moving_ai_map(kOctileHeader + ".GS\nWT@\n", "m.map");
  CHECK(test::drawing_of(map) == ".../###");
  CHECK(map.at({0, 1}).surface == Surface::water);
  CHECK(parse_moving_ai_map("\nWidth\t3 \nHEIGHT 2\nmap\n.GS  \n\nWT@", "m.map") == map);
}

TEST_CASE("a Moving AI map that disagrees with itself is refused with the line") {
  const auto parse = [](const std::string& text) { return parse_moving_ai_map(text, "m.map"); };
  CHECK_REFUSED(parse(kOctileHeader + "...\n..\n"), "m.map: line 6: row 2 is 2 wide");
  CHECK_REFUSED(parse(kOctileHeader + "...\n"), "ends after 1 rows");
  CHECK_REFUSED(parse(kOctileHeader + "...\n...\n...\n"), "line 7: there are more rows");
  CHECK_REFUSED(parse(kOctileHeader + "..\n..\n..\n"), "seem to be swapped");
  CHECK_REFUSED(parse(kOctileHeader + "...\n.?.\n"), "line 6: \"?\" in column 2");
  CHECK_REFUSED(parse("height 2\nmap\n"), "the header has no width");
  CHECK_REFUSED(parse("height 2\nheight 2\n"), "given twice");
  CHECK_REFUSED(parse("height nan\n"), "whole number");
  CHECK_REFUSED(parse("...\n"), "no header line");
  CHECK_REFUSED(parse("height 0\nwidth 3\nmap\n"), "has no cells");
  CHECK_REFUSED(parse("height 100000\nwidth 100000\nmap\n"), "over the limit");
}

TEST_CASE("Moving AI queries are read in order, and checked against the map") {
  const auto parse = [](const std::string& text) { return parse_path_queries(text, "q.scen", Grid(4, 3)); };
  const auto queries = parse("version 1.0\n7\tmy maps/a b.map\t4\t3\t0\t1\t3\t2\t3.41\n0 a.map 4 3 2 2 2 2 0\n\n");
  REQUIRE(queries.size() == 2);
  CHECK(queries[0].start == Cell{0, 1});
  CHECK(queries[0].goal == Cell{3, 2});
  CHECK(queries[0].expected == 3.41);
  CHECK(queries[1].start == Cell{2, 2});
  CHECK_REFUSED(parse("version 1\n0 a 3 4 0 0 1 1 1\n"), "x and y seem to be swapped");
  CHECK_REFUSED(parse("version 1\n0 a 9 9 0 0 1 1 1\n"), "line 2: the query is for a map of 9 x 9");
  CHECK_REFUSED(parse("version 1\n0 a 4 3 0 0 1 1\n"), "has 8 fields");
  CHECK_REFUSED(parse("version 1\n0 a 4 3 0 0.5 1 1 1\n"), "start y is \"0.5\"");
  CHECK_REFUSED(parse("version 2\n"), "version \"2\" is unknown");
}

TEST_CASE("a CSV map holds weights, or codes that the legend explains") {
  CHECK(test::drawing_of(parse_csv_map("1;2,0;255\n255;9;1\n", "m.csv", {}).grid) == ".2#/#9.");
  CHECK_REFUSED(parse_csv_map("1,1\n1,0\n", "m.csv", {}), "line 2: \"0\" in row 2, column 2 is no weight");
  CHECK_REFUSED(parse_csv_map("1,256\n", "m.csv", {}), "map.wall_values");
  CHECK_REFUSED(parse_csv_map("1,1.5\n", "m.csv", {}), "no weight");
  MapLegend legend;
  legend.wall_values = {7, 1};
  CHECK(test::drawing_of(parse_csv_map("0,1\n7,-1\n", "m.csv", legend).grid) == ".#/#.");
}

TEST_CASE("in a PNG map dark is wall and grey is weight, in every pixel format") {
  const std::string greys = png_image_of(6, 1, 8, 0, "\x00\x3F\x40\x80\xFA\xFF"s);
  CHECK(png_drawing(greys) == "##96..");
  CHECK(png_drawing(png_image_of(3, 1, 16, 0, "\x20\x20\x80\x80\xFF\xFF"s)) == "#6.");
  CHECK(png_drawing(png_image_of(3, 1, 1, 0, "\x40")) == "#.#");
  CHECK(png_drawing(png_image_of(3, 1, 8, 6, "\0\0\0\0\0\0\xFF\xFF\x80\x80\x80\xFF"s)) == ".#6");
  CHECK(png_drawing(png_image_of(2, 1, 8, 3, "\1\0"s, png_chunk("PLTE", "\xFF\xFF\xFF\0\0\0"s))) == "#.");
  MapLegend legend;
  legend.wall_below = 128;
  legend.darkest_weight = 3;
  CHECK(png_drawing(greys, legend) == "###3..");
  CHECK_REFUSED(png_drawing(greys.substr(0, 45)), "m.png: is not a readable PNG");
  CHECK_REFUSED(png_drawing(png_image_of(50000, 50000, 8, 0, "")), "over the limit");
}

TEST_CASE("a map file is found by a path written on Windows, and known by its content") {
  const test::MapFolder folder;
  const auto drawing = [&](const std::string& name, const std::string& bytes) {
    folder.write("mes cartes/" + name, bytes);
    MapSource source;
    source.file = "mes cartes\\" + name;
    return test::drawing_of(load_map(source, folder.path(), 1));
  };
  CHECK(drawing("forêt.txt", "type octile\r\nheight 1\r\nwidth 2\r\nmap\r\n.@") == ".#");
  CHECK(drawing("a.CSV", "\xEF\xBB\xBF" + "1,255\r\n"s) == ".#");
  CHECK(drawing("picture", png_image_of(2, 1, 1, 0, "\x80")) == ".#");
  folder.write("sets/a.tsj", R"({"tiles": [{"id": 0, "properties": [{"name": "collides", "value": true}]}]})");
  CHECK(drawing("a.tmj", R"({"width": 2, "height": 1, "layers": [{"data": [0, 1]}],
                             "tilesets": [{"firstgid": 1, "source": "..\\sets\\a.tsj"}]})") == ".#");
  CHECK_REFUSED(drawing("a.tmx", "<?xml?>"), "not valid XML");
  CHECK_REFUSED(drawing("b.png", "not a picture"), "not a readable PNG");
  CHECK_REFUSED(drawing("b.map", " \n"), "map.file: ");
}

TEST_CASE("walls block every cell they overlap, on any map") {
  MapSource source = open_map_source(4, 2);
  source.walls = {{0.5, 0, 1, 1}, {3, -5, 9, 99}};
  CHECK(test::drawing_of(load_map(source, {}, 1)) == "##.#/...#");
  source.rows = {"..2.", "#..."};
  CHECK(test::drawing_of(load_map(source, {}, 1)) == "##2#/#..#");
}

TEST_CASE("a generated map follows the seed") {
  MapSource source = open_map_source(40, 30);
  source.generate.kind = generator_choices().at(1).name;
  CHECK(load_map(source, {}, 1) == generate_map(source.generate, 40, 30, 1));
  CHECK_FALSE(load_map(source, {}, 1) == load_map(source, {}, 2));
  source.rows = {"."};
  CHECK_REFUSED(load_map(source, {}, 1), "map.generate.kind");
}

TEST_CASE("a map block that contradicts itself is refused with its key") {
  CHECK_REFUSED(load_map({}, {}, 1), "map: needs width and height");
  CHECK_REFUSED(load_map(open_map_source(16384, 16384), {}, 1), "over the limit");
  MapSource source = open_map_source(10, 2);
  source.walls = {{0, 0, 1, 1}, {0, 8, 2, 1}, {1, 1, 0, 1}};
  CHECK_REFUSED(load_map(source, {}, 1), "map.walls.1: [0, 8, 2, 1] lies outside the map of 10 x 2; x and y seem");
  CHECK_REFUSED(load_map(source, {}, 1), "map.walls.2: [1, 1, 0, 1] covers nothing");
  source.rows.assign(10, "..");
  CHECK_REFUSED(load_map(source, {}, 1), "width and height seem to be swapped");
  source.rows = {"..", "."};
  CHECK_REFUSED(load_map(source, {}, 1), "map.rows: row 1");
  source.file = "a.map";
  CHECK_REFUSED(load_map(source, {}, 1), "both rows and file");
  source = open_map_source(1000, 1000);
  source.walls.assign(200, {0, 0, 1000, 1000});
  CHECK_REFUSED(load_map(source, {}, 1), "map.walls: cover more cells");
}

}  // namespace
}  // namespace muster
