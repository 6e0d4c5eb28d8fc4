#include <fmt/format.h>

#include <nlohmann/json.hpp>
#include <utility>

#include "muster/io/scenario/json_keys.hpp"
#include "muster/io/text/suggestion.hpp"

namespace muster {
namespace {

/// A field's type, for people and for JSON Schema.
struct ValueType {
  std::string_view name;
  std::string_view schema_type;
  int numbers = 0;  ///< How many a value holds.
  bool listed = false;
  bool nullable = false;
};

struct TypeOf {
  ValueType operator()(bool* /*type*/) const { return {"true or false", "boolean"}; }
  ValueType operator()(int* /*type*/) const { return {"whole number", "integer", 1}; }
  ValueType operator()(std::int64_t* /*type*/) const { return {"whole number", "integer", 1}; }
  ValueType operator()(double* /*type*/) const { return {"number", "number", 1}; }
  ValueType operator()(std::string* /*type*/) const { return {"text", "string"}; }
  ValueType operator()(Vec2* /*type*/) const { return {"[x, y]", "number", 2}; }
  ValueType operator()(Rect* /*type*/) const { return {"[x, y, w, h]", "number", 4}; }
  template <class Value>
  ValueType operator()(std::optional<Value>* /*type*/) const {
    ValueType type = (*this)(static_cast<Value*>(nullptr));
    type.nullable = true;
    return type;
  }
  template <class Value>
  ValueType operator()(std::vector<Value>* /*type*/) const {
    ValueType type = (*this)(static_cast<Value*>(nullptr));
    type.listed = true;
    return type;
  }
};

Json list_schema(Json items) {
  Json schema;
  schema["type"] = "array";
  schema["items"] = std::move(items);
  return schema;
}

Json value_schema(const Key& key, const ValueType& type) {
  Json schema;
  schema["type"] = type.schema_type;
  if (Range range = key.range; type.numbers > 0) {
    schema["minimum"] = json_of(&range.min);
    schema["maximum"] = json_of(&range.max);
  }
  for (const Choice& choice : key.choices) {
    schema["enum"].push_back(choice.name);
    schema["enumDescriptions"].push_back(choice.help);
  }
  if (type.numbers > 1) {
    schema = list_schema(std::move(schema));
    schema["minItems"] = type.numbers;
    schema["maxItems"] = type.numbers;
  }
  if (type.nullable) schema["type"] = Json::array({schema["type"], "null"});
  return type.listed ? list_schema(std::move(schema)) : schema;
}

void describe_fresh_entry(const Entries& list) {
  list.append();
  list.describe(list.size() - 1);
}

// NOLINTNEXTLINE(bugprone-exception-escape): a JSON value allocates as it is destroyed.
class SchemaWriter : public KeyVisitor {
 public:
  Json object_of(const Describe& describe_keys) {
    Json outer = std::exchange(object_, Json::object());
    object_["type"] = "object";
    object_["additionalProperties"] = false;
    describe_keys();
    return std::exchange(object_, std::move(outer));
  }

  void value(const Key& key, Field field) override {
    Json schema = value_schema(key, std::visit(TypeOf(), field));
    if (!key.required && !inheriting_) schema["default"] = json_of(field);
    put(key, schema);
  }

  void section(const Key& key, const Describe& describe_keys) override { put(key, object_of(describe_keys)); }

  void entries(const Key& key, const Entries& list) override {
    Json entry = object_of([&] { describe_fresh_entry(list); });
    if (!list.name) return put(key, list_schema(std::move(entry)));
    Json schema;
    schema["type"] = "object";
    schema["additionalProperties"] = std::move(entry);
    put(key, schema);
  }

  void inherited(const Describe& /*inherit*/, const Describe& /*parent*/, const Describe& describe_own) override {
    const bool before = std::exchange(inheriting_, true);
    describe_own();
    inheriting_ = before;
  }

 private:
  void put(const Key& key, const Json& schema) {
    Json& property = object_["properties"][std::string(key.name)];
    property["description"] = key.unit.empty() ? std::string(key.help) : fmt::format("{} ({})", key.help, key.unit);
    property.update(schema);
    if (key.required) object_["required"].push_back(key.name);
  }

  Json object_;
  bool inheriting_ = false;
};

class Cataloguer : public KeyVisitor {
 public:
  std::vector<KeyEntry> catalogue;

  void value(const Key& key, Field field) override {
    KeyEntry& entry = add(key, key.choices.empty() ? type_name(field) : "choice");
    const Range open;
    if (key.range.max < open.max) {
      entry.range = fmt::format("{} to {}", key.range.min, key.range.max);
    } else if (key.range.min > open.min) {
      entry.range = fmt::format("from {}", key.range.min);
    }
    if (!key.required) entry.fallback = compact_json(json_of(field));
  }

  void section(const Key& key, const Describe& describe_keys) override {
    if (inheriting_) {
      add(key, "object").fallback = "inherited";
    } else {
      descend(add(key, "object").path + ".", describe_keys);
    }
  }

  void entries(const Key& key, const Entries& list) override {
    descend(add(key, list.name ? "objects by name" : "list of objects").path + ".*.",
            [&] { describe_fresh_entry(list); });
  }

  void inherited(const Describe& /*inherit*/, const Describe& /*parent*/, const Describe& describe_own) override {
    const bool before = std::exchange(inheriting_, true);
    describe_own();
    inheriting_ = before;
  }

 private:
  KeyEntry& add(const Key& key, std::string type) {
    catalogue.push_back({prefix_ + std::string(key.name), std::move(type), "", key.required ? "required" : "", key});
    return catalogue.back();
  }

  void descend(std::string prefix, const Describe& describe_keys) {
    std::string outer = std::exchange(prefix_, std::move(prefix));
    describe_keys();
    prefix_ = std::move(outer);
  }

  std::string prefix_;
  bool inheriting_ = false;
};

}  // namespace

std::string type_name(Field field) {
  const ValueType type = std::visit(TypeOf(), field);
  return fmt::format("{}{}{}", type.listed ? "list of " : "", type.name, type.listed && type.numbers == 1 ? "s" : "");
}

Json schema_of_keys(const KeyList& keys) {
  SchemaWriter writer;
  return writer.object_of([&] { keys(writer); });
}

std::vector<KeyEntry> catalogue_of_keys(const KeyList& keys) {
  Cataloguer cataloguer;
  keys(cataloguer);
  return std::move(cataloguer.catalogue);
}

}  // namespace muster
