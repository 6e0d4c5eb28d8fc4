#pragma once

#include <atomic>
#include <memory>
#include <mutex>
#include <vector>

#include "muster/navigation/aimed_flood.hpp"
#include "muster/navigation/flooded_field.hpp"
#include "muster/navigation/navigator.hpp"

namespace muster {

/// A field that holds only a corridor round its units' routes, and widens it when it is read elsewhere.
///
/// Every answer is the whole field's, to the bit. It grows in stages that are fixed in advance, each holding all of
/// the last, so the work done depends on which nodes are read but not on the order, or on the threads.
class GrowingField final : public FlowField {
 public:
  /// The method must have a `flooding`. Takes over the ground of `request.former` if it is still right. Adds the cells
  /// that it expands, now and later, to `work`.
  GrowingField(const FieldRequest& request, std::shared_ptr<std::atomic<std::int64_t>> work);

  /// Starts from the ground that `other` holds, without a copy, and grows apart from it.
  GrowingField(const GrowingField& other, std::shared_ptr<std::atomic<std::int64_t>> work);

  double cost(Cell node) const override;
  Vec2 direction(Cell node) const override;
  Cell next(Cell node) const override;
  std::int64_t cells_expanded() const override { return cells_expanded_; }
  std::shared_ptr<const FlowField> whole() const override;

  /// Whether a field made for `request` would give the same answers.
  bool serves(const FieldRequest& request) const;
  /// Whether it started from the former field's ground.
  bool inherited() const { return inherited_; }
  /// How many nodes it has room for at present.
  std::size_t nodes_held() const { return latest_.load()->field->flood().costs.size(); }

 private:
  /// Immutable once others can see it.
  struct Stage {
    int level = 0;
    std::unique_ptr<FloodedField> field;
    FloodReach reach;
    std::vector<Cell> searched;  ///< The corners of the sectors that its costs depend on.
    bool trimmed = false;        ///< Whether it holds only some of those.

    bool is_whole() const { return field->flood().sectors.empty(); }
    bool covers(Cell node) const;
  };

  bool leads_to_goal(Cell node) const;
  bool inherit(const GrowingField& former);
  const FloodedField* field_at(Cell node) const;
  void add_stage(int level) const;
  Stage aimed_stage(int level) const;
  Sectors corridor(const FlowField& field, int level) const;

  std::shared_ptr<const TerrainView> view_;
  NavigationMethod method_;
  std::vector<int> goals_;
  std::vector<int> regions_;  ///< Of the goals, sorted.
  std::vector<Cell> starts_;
  std::vector<Cell> wanted_;  ///< The starts and the ends.
  bool inherited_ = false;
  std::shared_ptr<std::atomic<std::int64_t>> work_;

  mutable std::mutex growing_;
  mutable std::vector<std::shared_ptr<const Stage>> stages_;  ///< Another thread may still be reading an old one.
  mutable std::atomic<const Stage*> latest_ = nullptr;
  mutable std::atomic<std::int64_t> cells_expanded_ = 0;
};

}  // namespace muster
