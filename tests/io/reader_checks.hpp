#pragma once

#include <filesystem>
#include <fstream>
#include <map>
#include <random>
#include <string>

#include "muster/io/maps/parsed_map.hpp"
#include "muster/world/grid.hpp"
#include "support/catch.hpp"

/// Checks that evaluating `expression` is refused with a message that contains `part`.
#define CHECK_REFUSED(expression, part) \
  CHECK_THAT(muster::test::error_of([&] { (void)(expression); }), muster::test::mentioning(part))

namespace muster::test {

#if __has_include(<catch2/catch_all.hpp>)
inline auto mentioning(const std::string& part) { return Catch::Matchers::ContainsSubstring(part); }
#else
inline auto mentioning(const std::string& part) { return Catch::Matchers::Contains(part); }
#endif

/// Rows joined by '/': '#' for what a land unit cannot enter, '.' for weight 1, otherwise the weight.
inline std::string drawing_of(const Grid& map) {
  std::string text;
  for (int y = 0; y < map.height(); ++y) {
    if (y > 0) text += '/';
    for (int x = 0; x < map.width(); ++x) {
      const int weight = map.at({x, y}).land_weight();
      text += weight == kWallWeight ? "#" : weight == 1 ? "." : std::to_string(weight);
    }
  }
  return text;
}

using Files = std::map<std::string, std::string>;

inline ParsedMap parsed_map(const std::string& name, const std::string& bytes, const MapLegend& legend = {},
                            const Files& files = {}) {
  return parse_map(bytes, name, legend, [&](std::string_view path) {
    const auto found = files.find(std::string(path));
    return found == files.end() ? std::nullopt : std::optional(found->second);
  });
}

/// A temporary folder that is removed with its files.
class MapFolder {
 public:
  MapFolder() { std::filesystem::create_directories(path_); }
  MapFolder(const MapFolder&) = delete;
  MapFolder& operator=(const MapFolder&) = delete;
  ~MapFolder() {
    std::error_code ignored;
    std::filesystem::remove_all(path_, ignored);
  }

  const std::filesystem::path& path() const { return path_; }

  std::filesystem::path write(const std::string& name, const std::string& bytes) const {
    std::filesystem::create_directories((path_ / name).parent_path());
    std::ofstream(path_ / name, std::ios::binary) << bytes;
    return path_ / name;
  }

 private:
  std::filesystem::path path_ =
      std::filesystem::temp_directory_path() / ("muster maps " + std::to_string(std::random_device()()));
};

}  // namespace muster::test
