#include "muster/io/maps/map_size.hpp"

#include <fmt/format.h>

#include "muster/base/error.hpp"
#include "muster/io/text/file_limits.hpp"

namespace muster {

void check_map_size(std::int64_t width, std::int64_t height, std::string_view name, std::string_view remedy) {
  if (width < 1 || height < 1) {
    throw InputError(fmt::format("{}: a map of {} x {} has no cells; it needs at least one", name, width, height));
  }
  if (width > kMaxMapSide || height > kMaxMapSide || width * height > kMaxMapCells) {
    throw InputError(fmt::format("{}: a map of {} x {} is over the limit of {} cells, and {} a side; {}", name, width,
                                 height, kMaxMapCells, kMaxMapSide, remedy));
  }
}

}  // namespace muster
