#include "muster/io/text_file.hpp"

#include <fstream>
#include <iterator>

#include "muster/base/error.hpp"

namespace muster {

std::string read_text_file(const std::filesystem::path& path, std::size_t /*max_bytes*/) {
  std::ifstream file(path, std::ios::binary);
  if (!file) throw InputError(path.string() + ": cannot be opened; check the path");
  return {std::istreambuf_iterator<char>(file), {}};
}

}  // namespace muster
