#include "muster/io/results/results.hpp"

#include <algorithm>

#include "muster/io/text/output_file.hpp"

namespace muster {

Literal RunRecord::value(int column) const {
  if (const auto word = words.find(column); word != words.end()) return word->second;
  Literal literal = {""};
  append_number(literal.text, number(column), "null");
  return literal;
}

Literal fact_named(const Facts& facts, std::string_view name) {
  const auto fact = std::find_if(facts.begin(), facts.end(), [&](const auto& pair) { return pair.first == name; });
  return fact == facts.end() ? Literal() : fact->second;
}

void mark_mixed(Facts& machine) {
  if (!is_mixed(machine)) machine.emplace_back("mixed", Literal{"true"});
}

bool is_mixed(const Facts& machine) { return fact_named(machine, "mixed").text == "true"; }

int Results::add_variant(Params params) {
  std::string identity;
  for (const Literal& value : params) identity.append(value.json()).append("\n");
  const auto [known, fresh] = variant_numbers_.emplace(std::move(identity), static_cast<int>(variants_.size()));
  if (fresh) variants_.push_back(std::move(params));
  return known->second;
}

std::optional<int> Results::column_named(std::string_view name) const {
  for (int column = 0; column < std::ssize(columns); ++column) {
    if (columns[column].name == name) return column;
  }
  return {};
}

std::string Results::label(int variant, std::string_view except) const {
  std::string text;
  for (std::size_t key = 0; key < keys.size(); ++key) {
    if (keys[key] == except) continue;
    text.append(text.empty() ? "" : ", ").append(keys[key]).append("=").append(variants_[variant][key].text);
  }
  return text;
}

std::vector<std::vector<const RunRecord*>> Results::ok_runs_by_variant() const {
  std::vector<std::vector<const RunRecord*>> groups(variants_.size());
  for (const RunRecord& run : runs) {
    if (run.ok()) groups[run.variant].push_back(&run);
  }
  for (auto& group : groups) {
    std::sort(group.begin(), group.end(), [](const RunRecord* a, const RunRecord* b) { return a->seed < b->seed; });
  }
  return groups;
}

bool Results::same_columns(const Results& other) const {
  const auto same_name = [](const Column& a, const Column& b) { return a.name == b.name; };
  return keys == other.keys &&
         std::equal(columns.begin(), columns.end(), other.columns.begin(), other.columns.end(), same_name);
}

}  // namespace muster
