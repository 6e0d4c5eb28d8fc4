#include "muster/lab/verdict/ranking.hpp"

#include "muster/base/random.hpp"
#include "muster/base/vec2.hpp"
#include "muster/io/text/suggestion.hpp"
#include "muster/io/text/text_layout.hpp"
#include "muster/lab/verdict/verdict_lines.hpp"
#include "support/catch.hpp"

namespace muster {
namespace {

/// Contenders named a, b, c..., each with a value of `settle_tick` for every seed.
Results contest_of(const std::vector<std::vector<double>>& contenders) {
  Results results;
  results.keys = {"algorithm"};
  results.header.compared = "algorithm";
  results.columns = {{"settle_tick"}};
  for (const std::vector<double>& values : contenders) {
    const int variant =
        results.add_variant({{std::string(1, static_cast<char>('a' + results.variants().size())), true}});
    for (int seed = 0; seed < std::ssize(values); ++seed) {
      RunRecord& run = results.runs.emplace_back();
      run.variant = variant;
      run.seed = seed;
      run.numbers = {values[seed]};
    }
  }
  return results;
}

Stratum stratum_of(const std::vector<std::vector<double>>& contenders) {
  const Results results = contest_of(contenders);
  return rank(results, Summary(results)).strata.at(0);
}

std::string verdict_of(const std::vector<std::vector<double>>& contenders) {
  const Results results = contest_of(contenders);
  return joined(verdict_lines(results, rank(results, Summary(results))), " ");
}

/// Orders whose sizes differ a hundredfold, with noise of a fifth. The last contender's values are times `factor`.
std::vector<std::vector<double>> noisy_contest(Random& random, int contenders, int seeds, double size,
                                               double factor = 1) {
  std::vector<std::vector<double>> values(contenders);
  for (int seed = 0; seed < seeds; ++seed) {
    const double order = size * square(random.uniform(1, 10));
    for (auto& own : values)
      own.push_back(std::floor(order * random.uniform(0.8, 1.2) * (&own == &values.back() ? factor : 1)));
  }
  return values;
}

}  // namespace

TEST_CASE("a long order weighs no more than a short one") {
  const Stratum stratum = stratum_of({{20, 22, 19, 21, 9000}, {10, 10, 10, 10, 10000}});
  CHECK(stratum.standings[0].name == "b");
  CHECK(stratum.standings[1].contrasts[0].estimate == Approx(std::pow(2 * 2.2 * 1.9 * 2.1 * 0.9, 0.2)));
}

TEST_CASE("equal contenders seldom yield a winner, also with few seeds and with zeros") {
  Random random(1);
  for (const auto& [contenders, seeds, size] :
       {std::tuple(2, 10, 100.0), {2, 3, 100.0}, {6, 20, 100.0}, {2, 20, 0.1}, {2, 2, 0.1}}) {
    CAPTURE(contenders, seeds, size);
    int beaten = 0;
    for (int trial = 0; trial < 1000; ++trial) {
      const Stratum stratum = stratum_of(noisy_contest(random, contenders, seeds, size));
      beaten += std::ranges::count(stratum.standings, Grade::worse, &Standing::grade) > 0 ? 1 : 0;
    }
    CHECK(beaten <= 70);
  }
}

TEST_CASE("the seeds that a tie asks for settle it about four times in five") {
  Random random(2);
  const std::vector<std::pair<double, double>> pairs = {{1.25, 1}, {0.88, 1}, {1.15, 1}, {0.86, 1}, {1.17, 1}};
  const Contrast tie = contrast_of(pairs, {}, 1);
  REQUIRE(tie.sign == 0);
  // These gaps have a mean of 4.9% and a deviation of 17%, as the contests below have.
  const auto seeds = static_cast<int>(tie.seeds_needed.value_or(0));
  int settled = 0;
  for (int trial = 0; trial < 200; ++trial)
    settled += stratum_of(noisy_contest(random, 2, seeds, 1000, tie.estimate)).ruling == Ruling::winner ? 1 : 0;
  CHECK(settled > 140);
  CHECK(settled < 190);
}

TEST_CASE("zeros keep their seeds and negative values compare by difference") {
  const std::vector<std::vector<double>> zeros = {{3, 0, 8, 5, 9, 7}, {0, 0, 0, 0, 0, 0}};
  const Contrast shifted = stratum_of(zeros).standings[1].contrasts[0];
  CHECK(shifted.pairs == 6);
  CHECK(shifted.estimate == Approx(std::pow(4.0 * 1 * 9 * 6 * 10 * 8, 1.0 / 6)));
  CHECK(
      test::contains(verdict_of(zeros),
                     "Best: b, with the lowest settle_tick (mean 0), beyond noise. The next, a, has a mean of 5.333."));
  CHECK(stratum_of({{-1, 2, 4}, {-3, 1, 1}}).standings[1].contrasts[0].estimate == Approx(2));
}

TEST_CASE("the verdict says who wins, who is as good, and what one seed is worth") {
  CHECK(verdict_of({{99, 198, 297, 397}, {101, 202, 304, 404}}).starts_with("Best: a,"));
  CHECK(test::contains(verdict_of({{99, 204, 295, 399}, {101, 200, 301, 401}}),
                       "but b is as good, within noise. About "));
  CHECK(verdict_of({{1, 2}, {1, 2}}).starts_with("No winner: a and b share the lowest settle_tick"));
  CHECK(test::contains(verdict_of({{1}, {2}}), "One seed cannot tell"));
}

TEST_CASE("nobody wins by leaving the hard seeds unfinished") {
  CHECK(test::contains(verdict_of({{10, 20, NAN}, {11, 21, 500}}), "Not eligible: a did not finish in 1 of 3 runs"));
  Random random(3);
  std::vector<std::vector<double>> values = noisy_contest(random, 2, 20, 100, 2);
  CHECK(stratum_of(values).ruling == Ruling::winner);
  values[0][7] = NAN;
  CHECK(stratum_of(values).ruling == Ruling::tie);
}

TEST_CASE("tables are wrapped or split to fit, and lose nothing") {
  const Table numbers = {{"name", "first", "second", "third"}, "lr", {{"row", "1", "2", "3"}}};
  CHECK(TextStyle{.width = 22}.table(numbers) ==
        "  name  first  second\n  row       1       2\n\n  name  third\n  row       3\n");
  const Table prose = {{}, "l", {{"key", "one two three four five six seven eight"}}};
  CHECK(TextStyle{.width = 36}.table(prose) == "  key  one two three four five six\n       seven eight\n");
  CHECK(TextStyle{.width = 30}.table(prose) == "  key\n      one two three four five\n      six seven eight\n");
}

}  // namespace muster
