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
  return rank(results).strata.at(0);
}

std::string verdict_of(const std::vector<std::vector<double>>& contenders) {
  const Results results = contest_of(contenders);
  return joined(verdict_lines(results, rank(results)), " ");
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
  CHECK(stratum.entrants[0].name == "b");
  CHECK(stratum.entrants[1].contrasts[0].estimate == Approx(std::pow(2 * 2.2 * 1.9 * 2.1 * 0.9, 0.2)));
}

TEST_CASE("equal contenders seldom yield a winner, also with few seeds and with zeros") {
  Random random(1);
  for (const auto& [contenders, seeds, size] :
       {std::tuple(2, 10, 100.0), {2, 3, 100.0}, {6, 20, 100.0}, {2, 20, 0.1}, {2, 2, 0.1}}) {
    CAPTURE(contenders, seeds, size);
    int beaten = 0;
    for (int trial = 0; trial < 1000; ++trial) {
      const Stratum stratum = stratum_of(noisy_contest(random, contenders, seeds, size));
      beaten += stratum.count(Decision::worse) > 0 ? 1 : 0;
    }
    CHECK(beaten <= 70);
  }
}

TEST_CASE("the seeds that a tie asks for settle it about four times in five") {
  Random random(2);
  const std::vector<PairedSample> pairs = {{1, 1.25}, {1, 0.88}, {1, 1.15}, {1, 0.86}, {1, 1.17}};
  const Contrast tie = contrast_of(pairs, {}, {});
  REQUIRE(tie.sign == 0);
  // These gaps have a mean of 4.9% and a deviation of 17%, as the contests below have.
  const auto seeds = static_cast<int>(tie.seeds_needed.value_or(0));
  int settled = 0;
  for (int trial = 0; trial < 200; ++trial)
    settled += stratum_of(noisy_contest(random, 2, seeds, 1000, tie.estimate)).decided ? 1 : 0;
  CHECK(settled > 140);
  CHECK(settled < 190);
}

TEST_CASE("zeros keep their seeds and negative values compare by difference") {
  const std::vector<std::vector<double>> zeros = {{3, 0, 8, 5, 9, 7}, {0, 0, 0, 0, 0, 0}};
  const Contrast shifted = stratum_of(zeros).entrants[1].contrasts[0];
  CHECK(shifted.pairs == 6);
  CHECK(shifted.estimate == Approx(std::pow(4.0 * 1 * 9 * 6 * 10 * 8, 1.0 / 6)));
  CHECK(test::mentions(verdict_of(zeros),
                       "Ship b, with a mean settle_tick of 0. a is worse: it has a mean settle_tick of 5.333."));
  CHECK(stratum_of({{-1, 2, 4}, {-3, 1, 1}}).entrants[1].contrasts[0].estimate == Approx(2));
}

TEST_CASE("only a gap that is shown to be small is equal") {
  CHECK(verdict_of({{990, 1980, 2970, 3970}, {1010, 2020, 3040, 4040}}).starts_with("Ship a,"));
  const Stratum wide = stratum_of({{100, 100, 100}, {45, 110, 230}});
  CHECK(wide.count(Decision::undecided) == 2);
  CHECK(!wide.decided);
  CHECK(stratum_of({{1, 2}, {1, 2}}).count(Decision::equal) == 1);
  CHECK(test::mentions(verdict_of({{1}, {2}}), "One seed cannot tell"));
  // A few seeds that nearly agree say nothing of a large gap on one seed in ten.
  std::vector<std::vector<double>> close(2);
  for (int seed = 0; seed < 60; ++seed) {
    close[0].push_back(1000 + seed);
    close[1].push_back(1000 + seed + seed % 3 - 1);
    if (seed == 9) CHECK(!stratum_of(close).decided);
  }
  CHECK(stratum_of(close).count(Decision::equal) == 1);
}

TEST_CASE("nobody wins by leaving the hard seeds unfinished") {
  CHECK(test::mentions(verdict_of({{10, 20, NAN}, {11, 21, 500}}), "Not eligible: a did not finish in 1 of 3 runs"));
  std::vector<std::vector<double>> values(2);
  for (int seed = 0; seed < 20; ++seed) {
    values[0].push_back(1000 + seed);
    values[1].push_back(1050 + seed);
  }
  CHECK(stratum_of(values).decided);
  values[0][7] = NAN;
  CHECK(!stratum_of(values).decided);
}

TEST_CASE("sequential intervals hold however often one looks, also with heavy tails") {
  Random random(4);
  const auto misses = [&](double share_of_strays, bool sequential) {
    int count = 0;
    for (int trial = 0; trial < 200; ++trial) {
      std::vector<PairedSample> samples;
      bool missed = false;
      while (!missed && samples.size() < 150) {
        const double reach = random.uniform(0, 1) < share_of_strays ? 1 : 0.05;
        samples.push_back({1, std::exp(random.uniform(-reach, reach))});
        missed = contrast_of(samples, {}, {.sequential = sequential}).sign != 0;
      }
      count += missed ? 1 : 0;
    }
    return count;
  };
  CHECK(misses(0, true) <= 10);
  CHECK(misses(0.03, true) <= 10);
  CHECK(misses(0, false) > 50);
  CHECK(sequential_p_value(sequential_critical(0.01, 40), 40) == Approx(0.01));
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
