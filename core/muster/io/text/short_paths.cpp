#include "muster/io/text/short_paths.hpp"

#include <algorithm>
#include <filesystem>
#include <set>

namespace muster {

ShortPaths::ShortPaths(const std::vector<std::string>& paths) {
  const std::set<std::string> distinct(paths.begin(), paths.end());
  const auto is_absolute = [](const std::string& path) { return std::filesystem::path(path).has_root_directory(); };
  for (const std::string& path : distinct) {
    if (!is_absolute(path)) continue;
    const auto shared_with_another = [&](std::size_t slash) {
      const std::string_view ending = std::string_view(path).substr(slash);
      return std::ranges::any_of(distinct, [&](const std::string& other) {
        return other != path && other.ends_with(ending) && is_absolute(other);
      });
    };
    const std::size_t first = path.find_first_of("/\\");
    std::size_t slash = path.find_last_of("/\\");
    while (slash > first && shared_with_another(slash)) slash = path.find_last_of("/\\", slash - 1);
    std::string ending = path.substr(slash + 1);
    while (distinct.contains(ending)) ending.insert(0, "./");  // A relative path may lead to another file.
    endings_.emplace_back(path, std::move(ending));
  }
  std::ranges::stable_sort(endings_, std::greater(), [](const auto& pair) { return pair.first.size(); });
}

std::string ShortPaths::operator()(std::string text) const {
  for (const auto& [path, ending] : endings_) {
    for (std::size_t at = 0; (at = text.find(path, at)) != std::string::npos; at += ending.size())
      text.replace(at, path.size(), ending);
  }
  return text;
}

void ShortPaths::apply_to(Json& json) const {
  if (json.is_string()) json = (*this)(json.get<std::string>());
  if (!json.is_structured()) return;
  for (Json& member : json) apply_to(member);
}

}  // namespace muster
