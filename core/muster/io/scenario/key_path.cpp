#include "muster/io/scenario/key_path.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <nlohmann/json.hpp>

#include "muster/base/error.hpp"
#include "muster/io/text/suggestion.hpp"
#include "muster/io/text/text_scan.hpp"

namespace muster {
namespace {

bool leads_path(std::string_view name, std::string_view path) {
  return path.starts_with(name) && (path.size() == name.size() || path[name.size()] == '.');
}

std::string_view entry_name(const Json& entry) {
  const auto name = entry.find("name");
  return name != entry.end() && name->is_string() ? name->get_ref<const std::string&>() : std::string_view();
}

std::string_view first_part(std::string_view path) { return path.substr(0, path.find('.')); }

struct PathStep {
  const Json* child = nullptr;
  std::size_t length = 0;  ///< Of the part of the path that names it.
  std::size_t index = 0;
};

/// The child that `path` starts with. Names may hold dots, so the longest that fits wins.
PathStep step_into(const Json& parent, std::string_view path) {
  PathStep step;
  if (!parent.is_structured()) return step;
  std::size_t index = 0;
  for (auto child = parent.begin(); child != parent.end(); ++child, ++index) {
    const std::string_view name = parent.is_object() ? child.key() : entry_name(*child);
    if (name.size() > step.length && leads_path(name, path)) step = {&*child, name.size(), index};
  }
  if (step.child || !parent.is_array()) return step;
  const std::string_view part = first_part(path);
  const auto [end, error] = std::from_chars(part.data(), part.data() + part.size(), index);
  if (error != std::errc() || end != part.data() + part.size() || index >= parent.size()) return step;
  return {&parent[index], part.size(), index};
}

std::string_view after(std::string_view path, std::size_t length) {
  return path.substr(std::min(length + 1, path.size()));
}

std::string no_such_entry(const Json& list, std::string_view wanted) {
  std::vector<std::string_view> names;
  for (const Json& entry : list) {
    if (!entry_name(entry).empty()) names.push_back(entry_name(entry));
  }
  if (list.empty()) return fmt::format("there is no entry \"{}\"; the list is empty", wanted);
  const std::string indices = fmt::format("use an index from 0 to {}", list.size() - 1);
  return fmt::format("there is no entry \"{}\"; {}", wanted, names.empty() ? indices : suggestion(wanted, names));
}

Json setting_value(const Setting& setting) {
  if (setting.value == "True" || setting.value == "False") return setting.value == "True";  // As Python prints them.
  if (const std::optional<double> fraction = fraction_in(setting.value)) return *fraction;
  const bool structured = setting.value.find_first_of("[{\"") == 0;
  return structured || Json::accept(setting.value) ? parse_json(setting.value, setting.key) : Json(setting.value);
}

}  // namespace

std::optional<double> fraction_in(std::string_view text) {
  const std::size_t slash = text.find('/');
  if (slash == std::string_view::npos) return {};
  const double value = number_in(text.substr(0, slash)).value_or(NAN) / number_in(text.substr(slash + 1)).value_or(NAN);
  return std::isfinite(value) ? std::optional(value) : std::nullopt;
}

Setting parse_setting(std::string_view text, std::string_view flag) {
  const std::size_t equals = text.find('=');
  if (equals == 0 || equals == std::string_view::npos) {
    throw InputError(fmt::format("{} {}: write KEY=VALUE, such as formation.shape=star", flag, text));
  }
  return {std::string(text.substr(0, equals)), std::string(text.substr(equals + 1))};
}

void apply_setting(Json& document, const Setting& setting) {
  const auto refuse = [&](std::string_view cause) { throw InputError(fmt::format("{}: {}", setting.key, cause)); };
  const std::string_view key = setting.key;
  if (key.empty() || key.starts_with('.') || key.ends_with('.') || key.find("..") != std::string_view::npos ||
      key.find('[') != std::string_view::npos ||
      std::count(key.begin(), key.end(), '.') >= std::ptrdiff_t{kMaxJsonDepth}) {
    refuse("is not a path; write one like groups.army.count or orders.0.facing");
  }
  Json* node = &document;
  for (std::string_view rest = key; !rest.empty();) {
    const std::string_view part = first_part(rest);
    if (const PathStep step = step_into(*node, rest); step.child) {
      node = const_cast<Json*>(step.child);
      rest = after(rest, step.length);
    } else if (node->is_object() || node->is_null()) {
      node = &(*node)[std::string(part)];
      rest = after(rest, part.size());
    } else {
      refuse(node->is_array() ? no_such_entry(*node, part)
                              : fmt::format("{} is one value, with no \"{}\" inside", shown_json(*node), part));
    }
  }
  *node = setting_value(setting);
}

const Json* find_path(const Json& document, std::string_view path) {
  const Json* node = &document;
  while (node && !path.empty()) {
    const PathStep step = step_into(*node, path);
    node = step.child;
    path = after(path, step.length);
  }
  return node;
}

std::string indexed_path(const Json& document, std::string_view path) {
  const PathStep step = step_into(document, path);
  if (!step.child) return std::string(path);
  const std::string head = document.is_array() ? std::to_string(step.index) : std::string(path.substr(0, step.length));
  const std::string_view rest = after(path, step.length);
  return rest.empty() ? head : fmt::format("{}.{}", head, indexed_path(*step.child, rest));
}

bool paths_overlap(std::string_view a, std::string_view b) { return leads_path(a, b) || leads_path(b, a); }

std::vector<std::string> entries_overriding(const Json& document, std::string_view path) {
  std::vector<std::string> entries;
  if (path.find('.') == std::string_view::npos) return entries;
  for (const auto& [name, list] : document.get_ref<const Json::object_t&>()) {
    for (std::size_t i = 0; list.is_array() && i < list.size(); ++i) {
      if (find_path(list[i], path)) entries.push_back(fmt::format("{}.{}", name, i));
    }
  }
  return entries;
}

void overlay_json(Json& base, const Json& top) {
  if (base.is_object() && top.is_object()) {
    for (const auto& [name, value] : top.get_ref<const Json::object_t&>()) overlay_json(base[name], value);
  } else if (base.is_array() && top.is_array() && base.size() == top.size()) {
    for (std::size_t i = 0; i < top.size(); ++i) overlay_json(base[i], top[i]);
  } else if (base != top) {
    base = top;
  }
}

}  // namespace muster
