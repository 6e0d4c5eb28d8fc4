#include <cmath>

#include "io/reader_checks.hpp"
#include "muster/io/tables/cost_table.hpp"
#include "muster/io/tables/point_table.hpp"
#include "muster/io/text/text_file.hpp"
#include "muster/io/text/text_scan.hpp"

namespace muster {
namespace {

std::string utf16_bytes(std::u16string_view text, bool big_endian) {
  std::string bytes;
  for (const char16_t unit : text) {
    bytes += static_cast<char>(big_endian ? unit >> 8 : unit);
    bytes += static_cast<char>(big_endian ? unit : unit >> 8);
  }
  return bytes;
}

std::string repeated_text(const std::string& part, int times) {
  std::string text;
  for (int i = 0; i < times; ++i) text += part;
  return text;
}

PointTable points_in(const std::string& text) { return parse_point_table(text, "p.csv"); }
CostTable costs_in(const std::string& text) { return parse_cost_table(text, "c.csv"); }

TEST_CASE("every encoding and line end decodes to the same text") {
  const std::string clean = "café €\nŸ\n";
  CHECK(decode_text(clean, "f") == clean);
  CHECK(decode_text("\xEF\xBB\xBF" + clean, "f") == clean);
  CHECK(decode_text("café €\r\nŸ\r\n\x1A", "f") == clean);
  CHECK(decode_text("café €\rŸ\r", "f") == clean);
  CHECK(decode_text("caf\xE9 \x80\r\n\x9F\r\n", "f") == clean);
  CHECK(decode_text("{\"name\": \"se\xF1or cr\xE8me\"}", "f") == "{\"name\": \"señor crème\"}");
  for (const bool big_endian : {false, true}) {
    CHECK(decode_text(utf16_bytes(u"\uFEFFcafé €\r\nŸ\r\n", big_endian), "f") == clean);
    CHECK(decode_text(utf16_bytes(u"café €\nŸ\n", big_endian), "f") == clean);
    CHECK(decode_text(utf16_bytes(u"\uFEFF\U0001F3F0", big_endian), "f") == "\xF0\x9F\x8F\xB0");
  }
  CHECK(decode_text(std::string("\xFF\xFE\0\0\xAC\x20\0\0", 8), "f") == "€");
  CHECK(decode_text(utf16_bytes(std::u16string(10'000, u'a'), false), "f") == std::string(10'000, 'a'));
}

TEST_CASE("what is not text is refused with its cause") {
  CHECK_REFUSED(decode_text(std::string("a longer text, but for one \0 byte", 33), "f"), "f: holds zero bytes");
  CHECK_REFUSED(decode_text("PK\x03\x04rest", "f"), "workbook");
  CHECK_REFUSED(decode_text(utf16_bytes(u"\uFEFFab", false) + "c", "f"), "UTF-16");
  CHECK_REFUSED(decode_text("\xFF\xFE\x01\xD8", "f"), "UTF-16");
  CHECK_REFUSED(decode_text(std::string("\xFF\xFE\0\0\0\0\x11\0", 8), "f"), "as UTF-8");
  CHECK_REFUSED(decode_text("\xEF\xBB\xBFok\ncaf\xE9", "f"), "mixes encodings");
}

TEST_CASE("a file that is missing, a folder or too large is refused by name") {
  const test::MapFolder folder;
  CHECK_REFUSED(read_text_file(folder.path() / "absent"), "absent: cannot be opened");
  CHECK_REFUSED(read_text_file(folder.path()), "is a folder");
  const auto large = folder.write("large", "");
  std::filesystem::resize_file(large, kMaxFileBytes + 1);
  CHECK_REFUSED(read_text_file(large), "large: is larger than the limit of 128 MB");
}

TEST_CASE("numbers and excerpts") {
  CHECK(number_in("+1.5e1") == 15);
  CHECK(number_in("−2") == -2);
  for (const char* text : {"", "+-1", "1 2", "0x10", "1e999", "1,5"}) CHECK_FALSE(number_in(text));
  CHECK(excerpt("a\x1b[0m") == R"("a\x1b[0m")");
  CHECK(excerpt("x" + repeated_text("é", 40)) == "\"x" + repeated_text("é", 29) + "...\"");
}

TEST_CASE("points read alike however the table was saved") {
  const std::vector<Vec2> expected = {{1.5, 2}, {-3, 4.25}};
  for (const char* text : {
           "1.5,2\n-3,4.25",
           "x,y\n1.5 , 2 \t\n\n-3,4.25\n,\n",
           "Y,X\n2,1.5\n4.25,-3\n",
           "Army; week 3, day 2\n\nx,y\n1.5,2\n-3,4.25\n",
           "Army of 2024\n1.5,2\n-3,4.25\n",
           "Army, north;;\nid;X (m);Y (m)\n1;1,5;2\n;;\n2;-3;4,25\n",
           "sep=;\n1,5;2\n-3;4,25\n",
           "name\tposY\tposX\n\"a\t\"\"b\"\"\nc\"\t2\t1,5\n\t4,25\t-3\n",
           "\"1,5\",\"2\"\n\"-3\",\"4,25\"\n",
           ",x,y,slot_x\n0,1.5,2,9\n1,-3,4.25,9\n",
           "# y x\n2.0e+00   1.5\n4.25 -3\n",
           "# y,x\n2,1.5\n4.25,-3\n",
           "1.5,\t2,\n-3,\t4.25,\n",
       }) {
    INFO(text);
    CHECK(points_in(text).points == expected);
  }
  CHECK(points_in("speed,x,y\n3,0,0\n5,1,1").speeds == std::vector<double>{3, 5});
  CHECK(points_in("1,2").points == std::vector<Vec2>{{1, 2}});
  CHECK(points_in("1,250;2\n").points == std::vector<Vec2>{{1.25, 2}});
  CHECK(points_in("x,y\n").points.empty());
}

TEST_CASE("doubtful points are refused, never guessed or dropped") {
  CHECK_REFUSED(points_in(""), "p.csv: line 1: the file holds no points");
  CHECK_REFUSED(points_in("x,y\n1,2\n3\n"), "line 3: y is missing");
  CHECK_REFUSED(points_in("1,2\n\nnan,4\n"), "line 3: x in column 1 is \"nan\"");
  CHECK_REFUSED(points_in("n/a,n/a\n1,2\n"), "line 1: x in column 1");
  CHECK_REFUSED(points_in("x,y\nabc,def\n1,2\n"), "line 2: x in column 1");
  CHECK_REFUSED(points_in("1;2\n3,4\n5,6\n"), "line 1: x in column 1");
  CHECK_REFUSED(points_in("1,5,2,5\n"), "decimal commas");
  CHECK_REFUSED(points_in("row,col\n1,2\n"), "has no column x");
  CHECK_REFUSED(points_in("x,y,X\n1,2,3\n"), "both \"x\" and \"X\"");
  CHECK_REFUSED(points_in("1,250\t2\n"), "could mark decimals or thousands");
  CHECK_REFUSED(points_in("1,5;2\n1.250;3\n"), "one decimal mark");
  CHECK_REFUSED(points_in("name,x,y\na,1,2\nTotal,1,2\n"), "line 3: \"Total\" seems to label totals");
  CHECK_REFUSED(points_in("1,2\n\"3,4\n"), "line 2: a quote is never closed");
  CHECK_REFUSED(points_in("\"1\"5,2\n"), "follows a closing quote");
}

TEST_CASE("a cost matrix reads alike with headers, labels and either way to forbid a pair") {
  for (const char* text : {
           "0,1.5,inf\n-4,Infinity,6",
           "0,1.5,\n-4,,6\n",
           "Costs\na;b;c\n0;1,5;inf\n;;\n-4;inf;6\n",
           ",0,1,2\n0,0,1.5,inf\n1,-4,,6\n",
           "unit,a,b,c\n7,0,1.5,inf\n9,-4,inf,6\n",
           "unit_id,a,b,c\n7,0,1.5,inf\n9,-4,inf,6\n",
           "Agent ID,101,102,107\n7,0,1.5,inf\n9,-4,inf,6\n",
           "Unnamed: 0,0,1,2\n0,0,1.5,inf\n1,-4,inf,6\n",
           "#,Name,a,b,c\n1,tank,0,1.5,inf\n2,scout,-4,inf,6\n",
           "a,b,c,robotId\n0,1.5,inf,7\n-4,inf,6,9\n",
           "unit/slot,5,7,9\ntank,0,1.5,inf\nscout,-4,inf,6\n",
           "unit1,unit2,unit3\n0,1.5,inf\n-4,inf,6\n",
           "robot,0,1.5,inf\nscout,-4,inf,6\n",
           "unit,slot,cost\n0,0,0\n1,2,6\n0,1,1.5\n1,0,-4\n",
           "tank,0,1.5,inf\nscout,-4,inf,6\n",
           "0\t1.5\t\n-4\t\t6\n",
           "0 1.5 inf\n-4 inf 6\n",
           "0,1.5,inf,\n-4,inf,6\n",
       }) {
    INFO(text);
    const CostTable table = costs_in(text);
    CHECK(table.rows == 2);
    CHECK(table.warnings.empty());
    CHECK(table.costs == std::vector<double>{0, 1.5, HUGE_VAL, -4, HUGE_VAL, 6});
  }
  CHECK(costs_in("inf,inf\n1,2\n").rows == 2);
  CHECK(costs_in("0,1,2\n1,0,1\n2,1,0\n").costs.size() == 9);
  CHECK(costs_in("3\n4\n").columns == 1);
}

TEST_CASE("a cost table that could be read in two ways says so, until its layout is given") {
  const auto doubt_of = [](const std::string& text) { return costs_in(text).warnings.at(0); };
  const std::string counted = "Einheit,a,b\n1,7,5\n2,4,6\n3,9,9\n";
  CHECK_THAT(doubt_of(counted), test::mentioning("--id-column"));
  CHECK(parse_cost_table(counted, "c.csv", {.id_column = true}).costs == std::vector<double>{7, 5, 4, 6, 9, 9});
  CHECK(parse_cost_table(counted, "c.csv", {.id_column = false}).warnings.empty());
  CHECK_THAT(doubt_of("0,0,4\n0,1,1\n1,0,2\n1,1,7\n"), test::mentioning("list of pairs"));
  CHECK_THAT(doubt_of(",0,1\n17,3,4\n12,5,6\n"), test::mentioning("left out as ids"));
  CHECK_THAT(doubt_of("task,agent,time\n0,20,1\n0,10,2\n"), test::mentioning("\"10\" is unit 0"));
  CHECK_REFUSED(costs_in("unit,slot,cost\n0,0,1\n0,0,2\n"), "line 3: this pair is given twice");
}

TEST_CASE("a faulty cost matrix is refused with its place") {
  CHECK_REFUSED(costs_in("a,b\n1,2\n3,NaN\n"), "c.csv: line 3: \"NaN\" in row 2, column 2 is NaN");
  CHECK_REFUSED(costs_in("1,-inf\n"), "infinitely negative");
  CHECK_REFUSED(costs_in("l,2\n3,4\n"), "\"l\" in row 1, column 1");
  CHECK_REFUSED(costs_in("1,2,3\n4,5\n"), "line 2: the rows are ragged");
  CHECK_REFUSED(costs_in("1,2\n4,5,6\n"), "line 2: the rows are ragged");
  CHECK_REFUSED(costs_in("a,b,c\n1,2\n"), "the header names 3 columns");
  CHECK_REFUSED(costs_in("a,b,Total\n1,2,3\n"), "totals");
  CHECK_REFUSED(costs_in("1,\n,\n3,4\n"), "line 2: every cell is empty");
  CHECK_REFUSED(costs_in(",1,2\n1,,1\n2,1,\n"), "could be a header or data");
  CHECK_REFUSED(costs_in("just words\n"), "holds no numbers");
}

TEST_CASE("tables beyond the limits are refused") {
  CHECK_REFUSED(costs_in(repeated_text("1,", 5000) + "1\n" + repeated_text("1,1\n", 5000)), "limit of 25000000 cells");
  CHECK_REFUSED(costs_in(std::string(kMaxCsvColumns, ',')), "more columns than the limit");
  CHECK_REFUSED(costs_in(repeated_text("word\n", 101)), "still no number");
}

}  // namespace
}  // namespace muster
