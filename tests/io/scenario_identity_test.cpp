#include "muster/io/scenario/json_keys.hpp"

#include "support/catch.hpp"

#include <nlohmann/json.hpp>

namespace muster {

TEST_CASE("keys that the first release lacked, and their order, are no part of a scenario's identity") {
  const Json first = parse_json(R"({"seed": 1, "unit_types": {"a": {"radius": 1, "combat": {"range": 2}}},
                                    "movement": {"model": "orca"}, "orders": [{"tick": 0, "goal": [1, 2]}]})",
                                "first");
  const Json later = parse_json(R"({"fog": {"on": false}, "movement": {"brake": 1, "model": "orca"}, "seed": 1,
                                    "unit_types": {"a": {"mass": 1, "radius": 1, "combat": {"armour": 0, "range": 2}}},
                                    "orders": [{"goal": [1, 2], "stance": "move", "tick": 0}]})",
                                "later");
  CHECK(compact_json(keys_of_first_release(later)) == compact_json(first));
}

}  // namespace muster
