#include "muster/io/results/criteria.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <nlohmann/json.hpp>

#include "muster/base/error.hpp"
#include "muster/io/text/text_scan.hpp"

namespace muster {

std::string Requirement::text() const { return fmt::format("{}{}{}", metric, at_most ? "<=" : ">=", bound); }

Requirement parse_requirement(std::string_view text, bool each) {
  const std::size_t sign = std::min(text.find("<="), text.find(">="));
  const double bound =
      sign == std::string_view::npos ? NAN : number_in(without_blanks(text.substr(sign + 2))).value_or(NAN);
  if (!std::isfinite(bound)) {
    throw InputError(fmt::format(
        "{}: {} is no requirement; write 'METRIC<=NUMBER' or 'METRIC>=NUMBER', in quotes for the shell's sake",
        Requirement{.metric = "", .each = each}.flag(), excerpt(text)));
  }
  return {std::string(without_blanks(text.substr(0, sign))), text[sign] == '<', bound, each};
}

Json criteria_json(const Criteria& criteria) {
  Json json;
  json["compare"] = criteria.keys;
  if (!criteria.metric.empty()) json[criteria.maximize ? "maximize" : "minimize"] = criteria.metric;
  json["require"] = Json::array();
  for (const Requirement& requirement : criteria.requirements)
    json[requirement.each ? "require_each" : "require"].push_back(requirement.text());
  if (criteria.allows_violations) json["allow_violations"] = true;
  if (criteria.margin != kUsualMargin) json["margin"] = criteria.margin;
  return json;
}

Criteria criteria_in(const Json& json) {
  Criteria criteria;
  json.at("compare").get_to(criteria.keys);
  criteria.maximize = json.contains("maximize");
  criteria.metric = json.value(criteria.maximize ? "maximize" : "minimize", "");
  for (const Json& text : json.at("require"))
    criteria.requirements.push_back(parse_requirement(text.get<std::string>()));
  for (const Json& text : json.value("require_each", Json::array()))
    criteria.requirements.push_back(parse_requirement(text.get<std::string>(), true));
  criteria.allows_violations = json.value("allow_violations", false);
  criteria.margin = json.value("margin", kUsualMargin);
  return criteria;
}

}  // namespace muster
