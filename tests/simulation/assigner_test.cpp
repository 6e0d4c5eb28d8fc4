#include "muster/squads/assigner.hpp"

#include "muster/world/grid.hpp"
#include "support/assignment_instances.hpp"
#include "support/catch.hpp"

namespace muster::test {
namespace {

MemberKind kind_on(const std::vector<std::string>& rows, std::string_view mobility = "land") {
  return {std::make_shared<TerrainView>(grid_from_rows(rows), mobility, 0.35), {}};
}

AssignmentRequest request_between(std::vector<Vec2> positions, std::vector<Vec2> slots) {
  AssignmentRequest request;
  request.positions = std::move(positions);
  request.slots = std::move(slots);
  return request;
}

Assignment assigned_by(const AssignmentRequest& request, std::string_view cost, AssignmentConfig config = {}) {
  config.cost = cost;
  Assigner assigner(config, built_in_algorithms().named(config.algorithm), {}, request);
  REQUIRE(assigner.advance());
  return assigner.result();
}

}  // namespace

TEST_CASE("each geometric cost is what it says") {
  AssignmentRequest request = request_between({{0, 0}, {4, 0}}, {{4, 0}, {4, 3}});
  request.speeds = {1, 10};
  CHECK(assigned_by(request, "distance").cost == 5);
  CHECK(assigned_by(request, "squared").cost == 25);
  CHECK(assigned_by(request, "time").cost == Approx(4.3));
}

TEST_CASE("path cost goes round a wall that distance ignores") {
  AssignmentRequest request = request_between({{1.5, 0.5}, {3.5, 2.5}}, {{3.5, 0.5}, {1.5, 3.5}});
  request.kinds = {kind_on({"..@..", "..@..", "..@..", "..@..", "....."})};
  CHECK(assigned_by(request, "distance").slot_of == std::vector{0, 1});
  const Assignment by_path = assigned_by(request, "path");
  CHECK(by_path.slot_of == std::vector{1, 0});
  CHECK(by_path.cost == Approx(5));
}

TEST_CASE("under the cost path, the auction settles ties as hungarian does, and the searches are counted") {
  Random random(3);
  AssignmentRequest request = request_between(scattered_points(40, 12, random), lattice_points(40, {45, 25}));
  for (Vec2& position : request.positions) position += {8, 10};
  request.kinds = {kind_on(std::vector(36, std::string(56, '.')))};
  AssignmentConfig auction;
  auction.algorithm = "auction";
  const Assignment exact = assigned_by(request, "path");
  CHECK(assigned_by(request, "path", auction).cost == Approx(exact.cost).epsilon(0).margin(1e-7));
  CHECK(exact.work.cells_expanded > 0);
  CHECK(assigned_by(request, "distance").work.cells_expanded == 0);
}

TEST_CASE("boats and land units get only slots that they can reach") {
  const std::vector<std::string> shore = {"....", "WWWW"};
  AssignmentRequest request =
      request_between({{0.5, 0.5}, {3.5, 1.5}, {2.5, 1.5}}, {{0.5, 1.5}, {3.5, 0.5}, {2.5, 0.5}});
  request.kinds = {kind_on(shore), kind_on(shore, "boat")};
  request.kind_of = {0, 1, 1};
  for (const char* cost : {"distance", "path"}) {
    const Assignment result = assigned_by(request, cost);
    CHECK(result.slot_of == std::vector{2, kUnassigned, 0});
    CHECK(result.unplaced == 1);
  }
}

TEST_CASE("with no slot in reach, only path cost leaves the units without") {
  AssignmentRequest request = request_between({{0.5, 0.5}}, {{2.5, 0.5}});
  request.kinds = {kind_on({".@."})};
  CHECK(assigned_by(request, "distance").unplaced == 0);
  CHECK(assigned_by(request, "path").unplaced == 1);
}

TEST_CASE("role cost adds to travel cost, and mismatches are counted") {
  AssignmentRequest request = request_between({{0, 0}, {0, 1}}, {{3, 0}, {3, 1}});
  request.kinds = {{nullptr, {{"caster"}, {{"melee", 20}}}}};
  request.slot_roles = {"melee", "caster"};
  CHECK(assigned_by(request, "distance").slot_of == std::vector{kUnassigned, 1});
  AssignmentConfig soft;
  soft.roles = "soft";
  const Assignment result = assigned_by(request, "distance", soft);
  CHECK(result.cost == 26);
  CHECK(result.role_mismatches == 1);
}

TEST_CASE("a path cost matrix over the limit is refused") {
  const AssignmentRequest request = request_between(std::vector<Vec2>(50'000), std::vector<Vec2>(50'000));
  CHECK(mentions(error_of([&] { assigned_by(request, "path"); }), "assignment.matrix_limit_mb"));
}

}  // namespace muster::test
