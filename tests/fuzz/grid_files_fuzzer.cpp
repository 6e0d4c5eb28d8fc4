#include "fuzz_support.hpp"
#include "muster/io/maps/moving_ai.hpp"
#include "muster/io/maps/parsed_map.hpp"
#include "muster/io/text/text_file.hpp"

// Text decoding, Moving AI maps and queries, and images.
void muster::fuzz::try_input(std::string_view bytes) {
  accepts([&] { check_map(parse_image_map(bytes, "in", {}).grid); });
  std::string text;
  if (!accepts([&] { text = decode_text(std::string(bytes), "in"); })) return;
  require(text.find('\r') == std::string::npos, "lines end in LF");
  if (!text.ends_with('\x1a') && !text.starts_with("PK")) {
    require(decode_text(text, "in") == text, "decoded text is UTF-8, so decoding it again changes nothing");
  }
  accepts([&] { check_map(parse_moving_ai_map(text, "in")); });
  accepts([&] { parse_path_queries(text, "in", Grid(4, 3)); });
}
