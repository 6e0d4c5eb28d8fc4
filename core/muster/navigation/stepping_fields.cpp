// The methods whose nodes point at a neighbour: "dijkstra" and "bfs".
#include "muster/navigation/flooded_field.hpp"

namespace muster {
namespace {

class CheapestRouteField final : public FloodedField {
 public:
  using FloodedField::FloodedField;

 private:
  int choose_step(int index) const override {
    return best_descent(index, [&](int step) { return cost_after(index, step) + view().step_cost(index, step); });
  }
};

class LowestNeighbourField final : public FloodedField {
 public:
  using FloodedField::FloodedField;

 private:
  int choose_step(int index) const override {
    return best_descent(index, [&](int step) { return cost_after(index, step); });
  }
};

}  // namespace

FieldPointer make_dijkstra_field(const FloodRequest& request) {
  return std::make_unique<CheapestRouteField>(request.view, flood_least_costs(request));
}

FieldPointer make_bfs_field(const FloodRequest& request) {
  return std::make_unique<LowestNeighbourField>(request.view, flood_step_counts(request));
}

}  // namespace muster
