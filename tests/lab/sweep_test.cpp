#include <unistd.h>

#include <csignal>

#include "muster/base/random.hpp"
#include "muster/io/text/suggestion.hpp"
#include "muster/lab/gate/gate.hpp"
#include "muster/lab/stats/statistics.hpp"
#include "muster/lab/sweep/sweep.hpp"
#include "muster/lab/sweep/sweep_request.hpp"
#include "muster/lab/verdict/sweep_warnings.hpp"
#include "muster/platform/worker_pool.hpp"
#include "support/catch.hpp"

namespace muster {
namespace {

using test::error_of;
using test::mentions;

std::string expanded(std::string_view list) { return joined(expand_values("key", list), " "); }

/// For each variant, by its value of the key "algorithm", one run for each of `values`.
Results results_with(const Column& metric, const std::vector<std::pair<std::string, std::vector<double>>>& variants) {
  Results results;
  results.keys = {"algorithm"};
  results.header.compared = "algorithm";
  results.header.machine = {{"cpu", {"one", true}}};
  results.columns = {metric};
  for (const auto& [name, values] : variants) {
    const int variant = results.add_variant({{name, true}});
    for (int seed = 0; seed < std::ssize(values); ++seed) {
      RunRecord& run = results.runs.emplace_back();
      run.variant = variant;
      run.seed = seed;
      run.numbers = {values[seed]};
    }
  }
  return results;
}

Verdict verdict_on(const Column& metric, const std::vector<double>& before, const std::vector<double>& after,
                   const GateOptions& options = {}) {
  return gate(results_with(metric, {{"a", before}}), results_with(metric, {{"a", after}}), options)
      .checks.at(0)
      .verdict;
}

/// Times that vary by a few percent, one in ten of them doubled by some disturbance.
std::vector<double> noisy_times(Random& random, double mean) {
  std::vector<double> times(30);
  for (double& time : times) time = mean * random.uniform(0.95, 1.05) * (random.below(10) == 0 ? 2 : 1);
  return times;
}

}  // namespace

TEST_CASE("ranges step exactly in decimal") {
  CHECK(expanded("0.1:0.3:0.1") == "0.1 0.2 0.3");
  CHECK(expanded("0.7:1.2:0.15") == "0.7 0.85 1 1.15");
  CHECK(expanded("0.1:-0.1:-0.1") == "0.1 0 -0.1");
  CHECK(expanded("1..3, 7,8:9") == "1 2 3 7 8 9");
  CHECK(expanded("10:1000:x10") == "10 100 1000");
  CHECK(expanded("1:0.001:x0.1") == "1 0.1 0.01 0.001");
  CHECK(expanded("50:500:*2") == "50 100 200 400");
  CHECK(expanded(R"([1,2],"a,b",../m.map,C:\m.map)") == R"([1,2] "a,b" ../m.map C:\m.map)");
  for (const char* faulty : {"", "1,,2", "1:5:0", "5:1:1", "0:8:x2", "1:8:x1", "1:1e12", "1:b", "1:2:3:4", "1:inf"}) {
    INFO(faulty);
    CHECK(error_of([&] { expanded(faulty); }).starts_with("key: "));
  }
}

TEST_CASE("Student's t has its closed forms and tabled values") {
  for (const double t : {-3.0, 0.0, 0.2, 1.0, 40.0}) {
    CHECK(student_tail(t, 1) == Approx(0.5 - std::atan(t) / std::acos(-1.0)).epsilon(1e-12));
    CHECK(student_tail(t, 2) == Approx(0.5 - t / (2 * std::sqrt(2 + t * t))).epsilon(1e-10));
  }
  CHECK(student_tail(INFINITY, 3) == 0);
  CHECK(std::isnan(student_tail(NAN, 3)));
  CHECK(std::isnan(student_tail(1, 0)));
  CHECK(student_critical(0.025, 9) == Approx(2.262157).epsilon(1e-6));
  CHECK(student_critical(0.025, 999'999) == Approx(1.959966).epsilon(1e-6));
}

TEST_CASE("a spread leaves undefined values out, and equal values have none") {
  const Spread spread = spread_of({4, NAN, 1, 3, 2});
  CHECK(spread.count == 4);
  CHECK(spread.median == 2.5);
  CHECK(spread.deviation == Approx(std::sqrt(5.0 / 3)));
  CHECK(spread_of({0.1, 0.1, 0.1}).mean == 0.1);
  CHECK(spread_of({0.1, 0.1, 0.1}).margin == 0);
  CHECK(std::isnan(spread_of({7}).margin));
}

TEST_CASE("noisy repeats draw a warning, and steady ones do not") {
  Results results = results_with({"run_ms"}, {{"a", {10}}, {"b", {10}}});
  for (RunRecord& run : results.runs) run.timings[0] = {9.9, 10, 10.1};
  CHECK(timing_warnings(results, {.metrics = {"run_ms"}}).empty());
  for (RunRecord& run : results.runs) run.timings[0] = {7, 10, 15};
  CHECK(timing_warnings(results, {.metrics = {"run_ms"}}).size() == 1);
  CHECK(timing_warnings(results, {}).empty());
}

TEST_CASE("repeats give the median time, and must agree on everything else") {
  const auto joined_run = [](const char* metric) {
    return join_repeats(results_with({metric}, {{"a", {5, 90, 6}}}).runs, {{metric}});
  };
  CHECK(joined_run("run_ms").number(0) == 6);
  CHECK(joined_run("run_ms").ok());
  CHECK(mentions(joined_run("arrived").error, "not repeatable"));
}

TEST_CASE("the gate follows a metric's direction and tolerance") {
  const Column distance = {"total_distance"};
  CHECK(verdict_on(distance, {100}, {100}) == Verdict::same);
  CHECK(verdict_on(distance, {100}, {100.9}) == Verdict::inconclusive);
  CHECK(verdict_on(distance, std::vector(9, 100.0), std::vector(9, 100.9)) == Verdict::tolerated);
  CHECK(verdict_on(distance, {100}, {101.1}) == Verdict::worse);
  CHECK(verdict_on(distance, std::vector(12, 100.0), std::vector(12, 90.0)) == Verdict::better);
  CHECK(verdict_on(distance, {0}, {1}) == Verdict::worse);
  CHECK(verdict_on(distance, {100, 100}, {50, NAN}) == Verdict::worse);
  CHECK(verdict_on({"arrived", "", "", "higher"}, {1000}, {999}) == Verdict::worse);
  CHECK(verdict_on(distance, {100}, {106}, {{parse_rule("total_*=5%,2")}}) == Verdict::tolerated);
  CHECK(verdict_on(distance, {100}, {108}, {{parse_rule("total_*=5%,2")}}) == Verdict::worse);
  CHECK(verdict_on(distance, {90, 110}, {110, 90}, {{parse_rule("total_distance=equal")}}) == Verdict::worse);
  CHECK(
      mentions(error_of([&] { verdict_on(distance, {1}, {1}, {{parse_rule("total_distanse=1")}}); }), "did you mean"));
  CHECK(mentions(error_of([] { parse_rule("arrived=-1"); }), "--rule"));
}

TEST_CASE("times gate only by a test, which disturbances neither trip nor blind") {
  const Column time = {"run_ms"};
  CHECK(verdict_on(time, {10, 10}, {99, 99}) == Verdict::inconclusive);
  CHECK(verdict_on(time, {10, 10}, {11, 11}) == Verdict::untested);
  CHECK(verdict_on(time, {10, 10, 10}, {9, 80, 11}) == Verdict::inconclusive);
  Random random(1);
  int false_alarms = 0;
  int caught = 0;
  const GateOptions strict = {{parse_rule("run_ms=5%,0")}};
  for (int trial = 0; trial < 200; ++trial) {
    const std::vector<double> before = noisy_times(random, 10);
    false_alarms += verdict_on(time, before, noisy_times(random, 10), strict) == Verdict::worse;
    caught += verdict_on(time, before, noisy_times(random, 11), strict) == Verdict::worse;
  }
  CHECK(false_alarms <= 2);
  CHECK(caught >= 180);
}

TEST_CASE("a worker that dies or hangs costs its own task and no other") {
  WorkerPool pool(2, [](WorkerPool::Task task) {
    if (task.run == 1) std::raise(SIGKILL);
    if (task.run == 2) ::pause();
    return std::string(20'000, 'x');
  });
  std::vector<WorkerPool::Outcome> outcomes(5);
  for (int next = 0; next < 5 || pool.busy() > 0;) {
    for (; next < 5 && pool.has_room(); ++next) pool.start({next, 0}, next == 2 ? 20 : INFINITY);
    for (const WorkerPool::Outcome& outcome : pool.wait()) outcomes[outcome.task.run] = outcome;
  }
  CHECK(mentions(outcomes[1].text, "signal 9"));
  CHECK(outcomes[2].ending == WorkerPool::Ending::timed_out);
  for (const int run : {0, 3, 4}) CHECK(outcomes[run].text.size() == 20'000);
  CHECK(outcomes[0].beside == 1);
}

}  // namespace muster
