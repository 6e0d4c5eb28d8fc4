#include "muster/lab/sweep/sweep_request.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <optional>

#include "muster/base/error.hpp"
#include "muster/io/scenario/scenario_file.hpp"
#include "muster/io/text/suggestion.hpp"
#include "muster/io/text/text_scan.hpp"

namespace muster {
namespace {

struct ValueRange {
  double first = 0;
  double last = 0;
  double step = 1;
  bool geometric = false;
};

/// Nothing for an item that does not start with a number and a colon or two dots.
std::optional<ValueRange> range_in(std::string item) {
  if (const std::size_t dots = item.find(".."); dots != std::string::npos) item.erase(dots, 1)[dots] = ':';
  std::vector<std::string> parts = split_outside_brackets(item, ':');
  if (parts.size() < 2 || !number_in(parts[0])) return {};
  const bool geometric = parts.size() == 3 && (parts[2].starts_with('x') || parts[2].starts_with('*'));
  if (geometric) parts[2].erase(0, 1);
  const auto number = [&](std::size_t part) { return number_in(parts[part]).value_or(NAN); };
  const ValueRange range = {number(0), number(1), parts.size() == 3 ? number(2) : 1, geometric};
  if (parts.size() > 3 || !std::isfinite(range.first + range.last + range.step)) {
    throw InputError("is not a range; write FIRST:LAST:STEP, or FIRST:LAST:xFACTOR");
  }
  return range;
}

void refuse_long_range(double count) {
  if (count > kMaxSweepRuns)
    throw InputError(fmt::format("has too many values; a sweep's limit is {} runs", kMaxSweepRuns));
}

/// Counts in whole units of the last decimal place, so that 0.1:0.3:0.1 ends on 0.3 itself.
void append_steps(const ValueRange& range, std::vector<std::string>& values) {
  if (range.step == 0 || (range.last - range.first) / range.step < 0) {
    throw InputError("never reaches its end; write FIRST:LAST:STEP, with a step that leads from one to the other");
  }
  refuse_long_range((range.last - range.first) / range.step + static_cast<double>(values.size()));
  double scale = 1;
  const auto units = [&](double number) { return std::round(number * scale); };
  const auto exact = [&](double number) { return units(number) / scale == number; };
  while (scale < 1e22 && !(exact(range.first) && exact(range.last) && exact(range.step))) scale *= 10;
  if (scale >= 1e22 || std::max(std::abs(range.first), std::abs(range.last)) * scale > 9e15) {
    throw InputError("has too many digits to step exactly; use at most 15");
  }
  const auto steps = static_cast<int>((units(range.last) - units(range.first)) / units(range.step));
  for (int i = 0; i <= steps; ++i)
    values.push_back(fmt::format("{}", (units(range.first) + i * units(range.step)) / scale + 0.0));
}

void append_powers(const ValueRange& range, std::vector<std::string>& values) {
  const double steps = std::log(range.last / range.first) / std::log(range.step);
  if (range.step <= 0 || !(steps >= 0) || !std::isfinite(steps)) {
    throw InputError(
        "never reaches its end; FIRST and LAST need one sign, and the factor must lead from one to the other");
  }
  refuse_long_range(steps + static_cast<double>(values.size()));
  for (int i = 0; i <= static_cast<int>(steps + 1e-9); ++i) {
    values.push_back(fmt::format("{:.12g}", range.first * std::pow(range.step, i)));
  }
}

}  // namespace

std::vector<std::string> expand_values(std::string_view key, std::string_view list) {
  std::vector<std::string> values;
  for (const std::string& item : split_outside_brackets(list, ',')) {
    if (item.empty()) throw InputError(fmt::format("{}: {} has an empty value; write A,B,C", key, excerpt(list)));
    try {
      if (const std::optional<ValueRange> range = range_in(item)) {
        (range->geometric ? append_powers : append_steps)(*range, values);
      } else {
        values.push_back(item);
      }
    } catch (const InputError& error) {
      throw InputError(fmt::format("{}: {} {}", key, excerpt(item), error.what()));
    }
  }
  return values;
}

}  // namespace muster
