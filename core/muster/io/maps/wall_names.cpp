#include "muster/io/maps/wall_names.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <vector>

#include "muster/io/text/text_scan.hpp"

namespace muster {
namespace {

using WordList = std::initializer_list<std::string_view>;

const WordList kCollisionWords = {"collision", "collider", "collide",  "collidable",
                                  "colliding", "hitbox",   "colision", "kollision"};
const WordList kOtherWallWords = {"wall",    "obstacle",   "blocked",    "blocking",   "blocker",    "solid",
                                  "barrier", "impassable", "impassible", "unwalkable", "nonwalkable"};
const WordList kGroundWords = {"walkable", "passable", "traversable", "navigable", "walk"};
/// "ge" is the prefix of Grid Engine.
const WordList kFillerWords = {"layer", "map", "tile", "object", "is", "has", "can", "ge", "int", "grid"};
const WordList kNegations = {"no", "non", "not"};

bool is_among(std::string_view word, WordList words) {
  return std::ranges::any_of(words, [&](std::string_view known) {
    const std::string_view ending = word.substr(std::min(known.size(), word.size()));
    return word.starts_with(known) && (ending.empty() || ending == "s" || ending == "es");
  });
}

/// Without fillers, and with "hit box" as one word.
std::vector<std::string> telling_words(std::string_view name) {
  std::vector<std::string> words;
  for (const std::string& word : words_of_name(name)) {
    if (!words.empty() && words.back() == "hit") {
      words.back() += word;
    } else if (!is_among(word, kFillerWords)) {
      words.push_back(word);
    }
  }
  return words;
}

constexpr std::size_t kMostNamesShown = 20;

}  // namespace

bool named_like_walls(std::string_view name) {
  const auto words = telling_words(name);
  if (words.size() == 2 && is_among(words[0], kNegations)) return is_among(words[1], kGroundWords);
  return !words.empty() && std::ranges::all_of(words, [](const std::string& word) {
    return is_among(word, kCollisionWords) || is_among(word, kOtherWallWords);
  });
}

bool named_like_ground(std::string_view name) {
  const auto words = telling_words(name);
  return words.size() == 1 && is_among(words[0], kGroundWords);
}

bool speaks_of_collision(std::string_view name) {
  const auto words = telling_words(name);
  const auto has = [&](WordList list) {
    return std::ranges::any_of(words, [&](const std::string& word) { return is_among(word, list); });
  };
  return has(kCollisionWords) && !has(kNegations);
}

bool NameList::add(std::string_view name) {
  if (!lower_case_.insert(in_lower_case(name)).second) return false;
  if (lower_case_.size() <= kMostNamesShown) shown_.append(shown_.empty() ? "" : ", ").append(excerpt(name));
  return true;
}

bool NameList::contains(std::string_view name) const { return lower_case_.contains(in_lower_case(name)); }

std::string NameList::shown() const {
  if (lower_case_.size() > kMostNamesShown)
    return fmt::format("{} and {} more", shown_, lower_case_.size() - kMostNamesShown);
  return shown_.empty() ? "none" : shown_;
}

LayerNames::LayerNames(const MapLegend& legend) : legend_(legend) {
  for (const std::string& name : legend.wall_layers) walls_.add(name);
  for (const std::string& name : legend.ignore_layers) ignored_.add(name);
}

bool LayerNames::is_wall(std::string_view name) const {
  return legend_.wall_layers.empty() ? named_like_walls(name) : walls_.contains(name);
}

void LayerNames::check_listed(const EditorNode& map) const {
  const auto check = [&](std::string_view key, const std::vector<std::string>& names) {
    for (const std::string& name : names) {
      if (met_.contains(name)) continue;
      map.fail("", fmt::format("has no layer {}, which map.{} lists; its layers are {}", excerpt(name), key, shown()));
    }
  };
  check("wall_layers", legend_.wall_layers);
  check("ignore_layers", legend_.ignore_layers);
}

}  // namespace muster
