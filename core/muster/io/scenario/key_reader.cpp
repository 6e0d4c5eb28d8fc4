#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <nlohmann/json.hpp>
#include <utility>

#include "muster/io/scenario/json_keys.hpp"
#include "muster/io/text/suggestion.hpp"
#include "muster/io/text/text_scan.hpp"

namespace muster {
namespace {

/// Keys of earlier releases that no longer have an effect. Stored scenarios name them.
bool is_retired(std::string_view path) {
  return path.ends_with("movement.orca.retreat") || path.ends_with("movement.orca.retreat_after");
}

constexpr std::size_t kMaxFaults = 100;
struct TooManyFaults {};

/// Turns one JSON value into a field's type, or says what is wrong with it.
class ValueReader {
 public:
  explicit ValueReader(const Key& key) : key_(key) {}

  std::string fault;  ///< Empty if the type was wrong.
  std::string place;  ///< The path within the value, such as ".3".

  static bool read(Json& json, bool& flag) { return json.is_boolean() && (flag = json.get<bool>(), true); }

  bool read(Json& json, double& number) {
    if (!json.is_number()) return false;
    number = json.get<double>();
    return within(json, key_.range);
  }

  template <std::integral Whole>
  bool read(Json& json, Whole& whole) {
    if (!json.is_number() || json.get<double>() != std::floor(json.get<double>())) return false;
    constexpr auto kMost = static_cast<double>(std::numeric_limits<Whole>::max());
    if (!within(json, {std::max(key_.range.min, -kMost), std::min({key_.range.max, kMost, 9.2e18})})) return false;
    json = whole = json.get<Whole>();
    return true;
  }

  bool read(Json& json, std::string& text) {
    if (!json.is_string()) return false;
    text = json.get<std::string>();
    if (key_.choices.empty()) return true;
    const std::string wanted = canonical_name(text);
    std::vector<std::string_view> names;
    for (const Choice& choice : key_.choices) {
      if (canonical_name(choice.name) == wanted) {
        json = text = choice.name;
        return true;
      }
      names.push_back(choice.name);
    }
    fault = fmt::format("{} is unknown; {}", shown_json(json), suggestion(text, names));
    if (fault.ends_with('?')) fault += fmt::format(" The choices are {}", joined(names));
    return false;
  }

  bool read(Json& json, Vec2& point) { return read_numbers(json, {&point.x, &point.y}); }
  bool read(Json& json, Rect& rect) { return read_numbers(json, {&rect.x, &rect.y, &rect.width, &rect.height}); }

  template <class Value>
  bool read(Json& json, std::optional<Value>& maybe) {
    return json.is_null() || read(json, maybe.emplace());
  }

  template <class Value>
  bool read(Json& json, std::vector<Value>& values) {
    if (!json.is_array()) return false;
    for (Json& item : json) {
      if (read(item, values.emplace_back())) continue;
      place = fmt::format(".{}", values.size() - 1);
      if (fault.empty()) fault = wrong_type(item, &values.back());
      return false;
    }
    return true;
  }

  static std::string wrong_type(const Json& json, Field field) {
    const std::string type = type_name(field);
    const bool quoted_number = json.is_string() && type.ends_with("number") && number_in(json.get<std::string>());
    return fmt::format("{} has the wrong type; expected {}{}", shown_json(json), type,
                       quoted_number ? ", without quotes" : "");
  }

 private:
  bool within(const Json& json, Range range) {
    if (json.get<double>() >= range.min && json.get<double>() <= range.max) return true;
    fault = fmt::format("{} is out of range; the limits are {} to {}{}{}", shown_json(json), range.min, range.max,
                        key_.unit.empty() ? "" : " ", key_.unit);
    return false;
  }

  bool read_numbers(Json& json, std::initializer_list<double*> numbers) {
    if (!json.is_array() || json.size() != numbers.size()) return false;
    std::size_t next = 0;
    return std::all_of(numbers.begin(), numbers.end(), [&](double* number) { return read(json[next++], *number); });
  }

  const Key& key_;
};

class KeyReader : public KeyVisitor {
 public:
  Faults faults;
  PlaceOfKey place_of;

  void read_object(Json& json, std::string path, const Describe& describe_keys) {
    if (!json.is_object()) return wrong_container(path, json, object_with_keys(describe_keys));
    Scope outer = std::exchange(scope_, {&json, std::move(path), {}});
    describe_keys();
    for (const auto& member : json.get_ref<Json::object_t&>()) {
      if (std::find(scope_.known.begin(), scope_.known.end(), member.first) != scope_.known.end()) continue;
      if (is_retired(path_of(member.first))) continue;
      const std::string hint = suggestion(member.first, scope_.known);
      const std::string place = place_of && !hint.ends_with('?') ? place_of(member.first) : "";
      add(path_of(member.first), place.empty() ? "unknown key; " + hint : "unknown key here; its place is " + place);
    }
    scope_ = std::move(outer);
  }

  void value(const Key& key, Field field) override {
    Json* json = find(key);
    if (!json) return;
    ValueReader reader(key);
    const auto store = [&]<class Value>(Value* target) {
      Value read{};
      return reader.read(*json, read) && (*target = std::move(read), true);
    };
    if (std::visit(store, field)) return;
    add(path_of(key.name) + reader.place, reader.fault.empty() ? ValueReader::wrong_type(*json, field) : reader.fault);
  }

  void section(const Key& key, const Describe& describe_keys) override {
    if (Json* json = find(key)) read_object(*json, path_of(key.name), describe_keys);
  }

  void entries(const Key& key, const Entries& list) override {
    Json* json = find(key);
    if (!json) return;
    const std::string path = path_of(key.name);
    if (json->size() > kMaxListEntries) {
      add(path, fmt::format("has {} entries; the limit is {}", json->size(), kMaxListEntries));
    } else if (list.name) {
      read_named(*json, path, list);
    } else {
      read_listed(*json, path, list);
    }
  }

  void inherited(const Describe& inherit, const Describe& /*describe_parent*/, const Describe& describe_own) override {
    inherit();
    describe_own();
  }

 private:
  struct Scope {
    Json* object = nullptr;
    std::string path;
    std::vector<std::string_view> known;
  };

  /// Names the keys, for whoever wrote `"formation": "star"`.
  std::string object_with_keys(const Describe& describe_keys) {
    constexpr std::size_t kMostKeys = 6;
    Json empty = Json::object();
    Scope outer = std::exchange(scope_, {&empty, "", {}});
    Faults earlier = std::exchange(faults, {});
    describe_keys();
    faults = std::move(earlier);
    std::vector<std::string_view> names = std::exchange(scope_, std::move(outer)).known;
    if (names.size() > kMostKeys) {
      names.resize(kMostKeys);
      names.emplace_back("...");
    }
    return names.empty() ? "an object, {...}" : fmt::format("an object, {{...}}, with keys from: {}", joined(names));
  }

  void read_listed(Json& json, const std::string& path, const Entries& list) {
    if (!json.is_array()) return wrong_container(path, json, "a list, [...]");
    list.clear();
    for (std::size_t i = 0; i < json.size(); ++i) {
      list.append();
      const auto name = json[i].find("name");
      const bool named = name != json[i].end() && name->is_string() && !name->get_ref<const std::string&>().empty();
      const std::string label = named ? name->get<std::string>().substr(0, 60) : std::to_string(i);
      read_object(json[i], fmt::format("{}.{}", path, label), [&] { list.describe(i); });
    }
  }

  void read_named(Json& json, const std::string& path, const Entries& list) {
    if (!json.is_object()) return wrong_container(path, json, "an object with an entry for each name");
    for (auto& [name, entry] : json.get_ref<Json::object_t&>()) {
      std::size_t index = 0;
      while (index < list.size() && list.name(index) != name) ++index;
      if (index == list.size()) list.append();
      list.name(index) = name;
      read_object(entry, fmt::format("{}.{:.60}", path, name), [&] { list.describe(index); });
    }
  }

  Json* find(const Key& key) {
    scope_.known.push_back(key.name);
    for (auto& [name, json] : scope_.object->get_ref<Json::object_t&>()) {
      if (name == key.name) return &json;
    }
    if (key.required) add(path_of(key.name), fmt::format("is missing; add it ({})", key.help));
    return nullptr;
  }

  std::string path_of(std::string_view name) const {
    return fmt::format("{}{}{}", scope_.path, scope_.path.empty() ? "" : ".", name.substr(0, 60));
  }

  void wrong_container(const std::string& path, const Json& json, std::string_view expected) {
    add(path.empty() ? "top level" : path,
        fmt::format("{} has the wrong type; expected {}", shown_json(json), expected));
  }

  void add(std::string_view path, std::string_view fault) {
    if (faults.size() == kMaxFaults) throw TooManyFaults();
    faults.push_back({std::string(path), fmt::format("{}: {}", path, fault)});
  }

  Scope scope_;
};

}  // namespace

Faults read_keys(Json& document, const KeyList& keys, const PlaceOfKey& place_of) {
  KeyReader reader;
  reader.place_of = place_of;
  try {
    reader.read_object(document, "", [&] { keys(reader); });
  } catch (const TooManyFaults&) {
    reader.faults.push_back({"", "and more; the rest was not checked"});
  }
  return std::move(reader.faults);
}

void refuse_faults(std::string_view file, const std::vector<std::string>& faults) {
  if (faults.size() == 1) throw InputError(fmt::format("{}: {}", file, faults.front()));
  if (!faults.empty())
    throw InputError(fmt::format("{}: {} errors\n  {}", file, faults.size(), joined(faults, "\n  ")));
}

}  // namespace muster
