#include "muster/navigation/growing_field.hpp"

#include <algorithm>
#include <utility>

namespace muster {
namespace {

/// The first stage settles ways this much longer than the units' own, and keeps one sector on each side of their
/// routes. Each further stage doubles both, and the one after the last aimed stage is the whole map.
constexpr double kFirstSlackCells = 12;
constexpr int kAimedStages = 4;
/// A larger group spreads over all the ground searched, and has few enough bytes of it for each unit.
constexpr std::size_t kMostTracedUnits = 32;
/// Fewer sectors are not worth the tracing.
constexpr std::size_t kFewestTrimmedSectors = 96;

CellBox box_of(std::span<const Cell> nodes) {
  CellBox box;
  for (const Cell node : nodes) box.add(node);
  return box;
}

}  // namespace

GrowingField::GrowingField(const FieldRequest& request, std::shared_ptr<std::atomic<std::int64_t>> work)
    : view_(request.view),
      method_(request.method),
      goals_(goal_indices(*view_, request.goals)),
      work_(std::move(work)) {
  for (const int goal : goals_) regions_.push_back(view_->region(view_->cell_at(goal)));
  std::ranges::sort(regions_);
  regions_.erase(std::unique(regions_.begin(), regions_.end()), regions_.end());
  const auto* former = dynamic_cast<const GrowingField*>(request.former.get());
  inherited_ = former != nullptr && inherit(*former);
  if (inherited_) return;

  const auto connected = [&](Cell node) { return leads_to_goal(node); };
  std::ranges::copy_if(request.starts, std::back_inserter(starts_), connected);
  wanted_ = starts_;
  std::ranges::copy_if(request.ends, std::back_inserter(wanted_), connected);
  const bool all_over = starts_.size() > kMostTracedUnits && 2 * box_of(wanted_).area() > view_->bounds().area();
  add_stage(all_over ? kAimedStages : 0);
}

GrowingField::GrowingField(const GrowingField& other, std::shared_ptr<std::atomic<std::int64_t>> work)
    : view_(other.view_),
      method_(other.method_),
      goals_(other.goals_),
      regions_(other.regions_),
      starts_(other.starts_),
      wanted_(other.wanted_),
      inherited_(other.inherited_),
      work_(std::move(work)),
      stages_{other.stages_.back()},
      latest_(stages_.back().get()),
      cells_expanded_(other.cells_expanded()) {}

bool GrowingField::serves(const FieldRequest& request) const {
  return request.view == view_ && request.method.name == method_.name && goal_indices(*view_, request.goals) == goals_;
}

bool GrowingField::leads_to_goal(Cell node) const { return std::ranges::binary_search(regions_, view_->region(node)); }

// A search that would meet nothing new would give the same costs.
bool GrowingField::inherit(const GrowingField& former) {
  const TerrainView& before = *former.view_;
  const Stage& stage = *former.latest_.load();
  if (former.goals_ != goals_ || former.method_.name != method_.name || stage.is_whole() ||
      !view_->fits_same_gaps(before.radius()) || view_->lightest_weight() != before.lightest_weight()) {
    return false;
  }
  for (const Cell corner : stage.searched) {
    if (!view_->agrees_with(before, {corner + Cell{-1, -1}, corner + Cell{Sectors::kSide, Sectors::kSide}}))
      return false;
  }
  starts_ = former.starts_;
  wanted_ = former.wanted_;
  stages_.push_back(std::make_shared<const Stage>(Stage{
      stage.level, method_.flooding.read(*view_, stage.field->flood()), stage.reach, stage.searched, stage.trimmed}));
  latest_ = stages_.back().get();
  return true;
}

bool GrowingField::Stage::covers(Cell node) const {
  if (is_whole()) return true;
  const Flood& flood = field->flood();
  const auto holds = [&](int x, int y) { return flood.sectors.has(node + Cell{x, y}); };
  return reach.settles(node, flood.costs[flood.sectors.slot(node)]) &&
         (!trimmed || (holds(-1, -1) && holds(1, -1) && holds(-1, 1) && holds(1, 1)));
}

const FloodedField* GrowingField::field_at(Cell node) const {
  if (!view_->contains(node)) return nullptr;
  const Stage* stage = latest_.load(std::memory_order_acquire);
  if (stage->field->was_read_at(node) || stage->covers(node)) return stage->field.get();
  if (!leads_to_goal(node)) return nullptr;
  const std::lock_guard lock(growing_);
  for (stage = latest_; !stage->covers(node); stage = latest_) {
    const bool large = 4 * stage->field->flood().costs.size() > static_cast<std::size_t>(view_->padded_size());
    add_stage(large ? kAimedStages : stage->level + 1);
  }
  return stage->field.get();
}

void GrowingField::add_stage(int level) const {
  Stage stage = level < kAimedStages ? aimed_stage(level)
                                     : Stage{level, whole_field(method_.flooding, {*view_, goals_, {}}), {}, {}, false};
  cells_expanded_ += stage.field->cells_expanded();
  *work_ += stage.field->cells_expanded();
  stages_.push_back(std::make_shared<const Stage>(std::move(stage)));
  latest_.store(stages_.back().get(), std::memory_order_release);
}

GrowingField::Stage GrowingField::aimed_stage(int level) const {
  const CellBox target = starts_.empty() ? view_->bounds() : box_of(starts_);
  auto [flood, reach] =
      aimed_flood(method_.flooding.measure, {*view_, goals_, target, wanted_, kFirstSlackCells * (1 << level)});
  const std::vector<Cell> searched = flood.sectors.claimed();
  const bool trims = level == 0 ? starts_.size() <= kMostTracedUnits && searched.size() >= kFewestTrimmedSectors
                                : latest_.load()->trimmed;
  if (!trims) flood.costs.shrink_to_fit();
  Stage stage = {level, method_.flooding.read(*view_, std::move(flood)), reach, searched, trims};
  if (trims) stage.field = method_.flooding.read(*view_, stage.field->flood().part(corridor(*stage.field, level)));
  return stage;
}

Sectors GrowingField::corridor(const FlowField& field, int level) const {
  Sectors routes(view_->width(), view_->height());
  for (const Cell node : wanted_) routes.claim(node);
  for (Cell node : starts_) {
    // Units drift along the headings, which may be a different way from stepping to each next node.
    for (Vec2 point = view_->node_position(node); field.next(node) != node; routes.claim(node)) {
      point += field.direction(node);
      if (field.cost(view_->node_of(point)) >= field.cost(node)) point = view_->node_position(field.next(node));
      node = view_->node_of(point);
    }
  }
  Sectors kept = level == 0 ? Sectors(view_->width(), view_->height()) : latest_.load()->field->flood().sectors;
  for (const Cell corner : routes.claimed()) {
    const CellBox near = CellBox{corner, corner}.grown(Sectors::kSide << level).within(view_->bounds().grown(1));
    for (int y = near.low.y; y <= near.high.y; y += Sectors::kSide) {
      for (int x = near.low.x; x <= near.high.x; x += Sectors::kSide) kept.claim({x, y});
    }
  }
  return kept;
}

double GrowingField::cost(Cell node) const {
  const FloodedField* field = field_at(node);
  return field != nullptr ? field->cost(node) : kNoWay;
}

Vec2 GrowingField::direction(Cell node) const {
  const FloodedField* field = field_at(node);
  return field != nullptr ? field->direction(node) : Vec2{};
}

Cell GrowingField::next(Cell node) const {
  const FloodedField* field = field_at(node);
  return field != nullptr ? field->next(node) : node;
}

std::shared_ptr<const FlowField> GrowingField::whole() const {
  return whole_field(method_.flooding, {*view_, goals_, {}});
}

}  // namespace muster
