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

const Flooding kDijkstraFlooding = {FloodMeasure::least_cost, read_as<CheapestRouteField>};
const Flooding kBfsFlooding = {FloodMeasure::step_count, read_as<LowestNeighbourField>};

FieldPointer make_dijkstra_field(const FloodRequest& request) { return whole_field(kDijkstraFlooding, request); }
FieldPointer make_bfs_field(const FloodRequest& request) { return whole_field(kBfsFlooding, request); }

}  // namespace muster
