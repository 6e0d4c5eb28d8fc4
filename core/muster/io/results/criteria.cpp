#include "muster/io/results/criteria.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <nlohmann/json.hpp>

#include "muster/base/error.hpp"
#include "muster/io/text/text_scan.hpp"

namespace muster {

std::string Requirement::text() const { return fmt::format("{}{}{}", metric, at_most ? "<=" : ">=", bound); }

Requirement parse_requirement(std::string_view text) {
  const std::size_t sign = std::min(text.find("<="), text.find(">="));
  const double bound =
      sign == std::string_view::npos ? NAN : number_in(without_blanks(text.substr(sign + 2))).value_or(NAN);
  if (!std::isfinite(bound)) {
    throw InputError(fmt::format(
        "--require: {} is no requirement; write 'METRIC<=NUMBER' or 'METRIC>=NUMBER', in quotes for the shell's sake",
        excerpt(text)));
  }
  return {std::string(without_blanks(text.substr(0, sign))), text[sign] == '<', bound};
}

Json criteria_json(const Criteria& criteria) {
  Json json;
  json["compare"] = criteria.keys;
  if (!criteria.metric.empty()) json[criteria.maximize ? "maximize" : "minimize"] = criteria.metric;
  json["require"] = Json::array();
  for (const Requirement& requirement : criteria.requirements) json["require"].push_back(requirement.text());
  return json;
}

Criteria criteria_in(const Json& json) {
  Criteria criteria;
  json.at("compare").get_to(criteria.keys);
  criteria.maximize = json.contains("maximize");
  criteria.metric = json.value(criteria.maximize ? "maximize" : "minimize", "");
  for (const Json& text : json.at("require"))
    criteria.requirements.push_back(parse_requirement(text.get<std::string>()));
  return criteria;
}

}  // namespace muster
