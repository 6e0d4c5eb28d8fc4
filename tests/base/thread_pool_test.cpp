#include "muster/base/thread_pool.hpp"

#include <algorithm>
#include <stdexcept>

#include "support/catch.hpp"

namespace muster {
namespace {

TEST_CASE("a thread pool does each piece once, also within a piece and after a failure") {
  ThreadPool pool(3);
  for (std::size_t pieces = 0; pieces < 100; ++pieces) {
    std::vector<int> done(2 * pieces);
    pool.run(pieces, [&](std::size_t piece) { pool.run(2, [&](std::size_t half) { ++done[2 * piece + half]; }); });
    REQUIRE(std::ranges::count(done, 1) == std::ssize(done));
    const auto fail_last = [&](std::size_t piece) {
      if (piece == pieces) throw std::range_error("last");
    };
    REQUIRE_THROWS_AS(pool.run(pieces + 1, fail_last), std::range_error);
  }
}

}  // namespace
}  // namespace muster
