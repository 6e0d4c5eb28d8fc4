#include "muster/motion/orca/orca.hpp"

#include <algorithm>
#include <atomic>

#include "muster/motion/orca/agents.hpp"
#include "muster/motion/orca/orca_kernels.hpp"

namespace muster {
namespace {

class OrcaModel final : public MovementModel {
 public:
  void move(const MotionStep& step, std::span<const int> members) override {
    if (step.revision != revision_) regroup(step, members);
    revision_ = step.revision;
    agents_.begin_tick(step, members);
    for (int substep = 0; substep < agents_.substeps(); ++substep) {
      decide(step);
      grid_.sort(step.executor);
      avoid(step);
      act(step);
    }
  }

 private:
  static constexpr std::size_t kChunk = 64 * kBlockSize;

  void regroup(const MotionStep& step, std::span<const int> members) {
    const Units& units = step.units;
    agents_.regroup(step, members);
    crowd_.clear();
    ghosts_.clear();
    std::vector<std::uint8_t> is_member(units.size());
    for (const int unit : members) {
      is_member[unit] = 1;
      (units.ghost[unit] ? ghosts_ : crowd_).push_back(unit);
    }
    member_count_ = crowd_.size();
    for (std::size_t unit = 0; unit < units.size(); ++unit) {
      if (units.alive[unit] && !units.ghost[unit] && !is_member[unit]) crowd_.push_back(static_cast<int>(unit));
    }
    grid_.reset(crowd_.size(), layout_for(step, crowd_, agents_.dt()));
    results_.resize(crowd_.size() + ghosts_.size());
  }

  void decide(const MotionStep& step) {
    step.executor.for_chunks(crowd_.size(), kChunk, [&](std::size_t begin, std::size_t end) {
      for (std::size_t index = begin; index < end; ++index) {
        Body& body = grid_.body(index);
        if (index < member_count_) {
          agents_.decide(step, crowd_[index], body);
        } else {
          body = body_of(step.units, crowd_[index]);
          body.rank = right_of_way::kStranger;
        }
        grid_.locate(index);
      }
    });
    for (std::size_t ghost = 0; ghost < ghosts_.size(); ++ghost) {
      Body body;
      agents_.decide(step, ghosts_[ghost], body);
      results_[crowd_.size() + ghost] = {.velocity_x = body.preferred_x, .velocity_y = body.preferred_y};
    }
  }

  void avoid(const MotionStep& step) {
    std::atomic<std::int64_t> tested = 0;
    step.executor.for_chunks(crowd_.size(), kChunk, [&](std::size_t begin, std::size_t end) {
      tested += avoid(step, static_cast<int>(begin), static_cast<int>(end));
    });
    step.tally.neighbours_tested += tested;
  }

  void act(const MotionStep& step) {
    step.executor.for_chunks(member_count_, kChunk, [&](std::size_t begin, std::size_t end) {
      for (std::size_t index = begin; index < end; ++index) {
        __builtin_prefetch(&results_[grid_.place_of(std::min(index + 8, end - 1))]);
        agents_.act(step, crowd_[index], results_[grid_.place_of(index)]);
      }
    });
    for (std::size_t ghost = 0; ghost < ghosts_.size(); ++ghost) {
      agents_.act(step, ghosts_[ghost], results_[crowd_.size() + ghost]);
    }
  }

  std::int64_t avoid(const MotionStep& step, int begin, int end) {
    std::int64_t tested = 0;
    OrcaBlock block;
    block.bodies = grid_.bodies();
    block.inverse_dt = static_cast<float>(1 / agents_.dt());
    OrcaResult result;
    Window window;
    for (int first = begin; first < end; first += kBlockSize) {
      window = grid_.window(first, first == begin ? nullptr : &window);
      const int lanes = std::min(kBlockSize, end - first);
      if (asleep(first, lanes, window)) {
        std::fill_n(&results_[first], lanes, AvoidanceResult{});
        continue;
      }
      block.first = first;
      find_walls(step, lanes, block);
      tested += grid_.find_neighbours(first, window, step.executor.simd(), block.neighbours);
      solve_orca(block, step.executor.simd(), result);
      for (int lane = 0; lane < lanes; ++lane) {
        const int pusher = result.pusher[lane];
        results_[first + lane] = {result.velocity_x[lane],
                                  result.velocity_y[lane],
                                  result.intent_x[lane],
                                  result.intent_y[lane],
                                  result.caution[lane],
                                  result.flags[lane],
                                  pusher < 0 ? -1 : crowd_[grid_.index_at(pusher)]};
      }
    }
    return tested;
  }

  bool asleep(int first, int lanes, const Window& window) const {
    const Body* bodies = grid_.bodies();
    for (int place = first; place < first + lanes; ++place) {
      if ((bodies[place].traits & Body::kCalm) == 0) return false;
    }
    std::int32_t ranks = 0;
    for (const PlaceRange range : window) {
      for (int place = range.begin; place < range.end; ++place) ranks |= bodies[place].rank;
    }
    return (ranks & right_of_way::kPressing) == 0;
  }

  void find_walls(const MotionStep& step, int lanes, OrcaBlock& block) const {
    block.wall_count = 0;
    for (int lane = 0; lane < lanes; ++lane) {
      const Body& body = block.bodies[block.first + lane];
      if ((body.traits & Body::kNearWall) == 0) continue;
      const int unit = crowd_[grid_.index_at(block.first + lane)];
      const double radius = step.units.radius[unit];
      const WallContacts contacts = wall_contacts(*step.missions[step.units.mission[unit]].view,
                                                  step.units.position[unit], radius + body.top_speed * agents_.dt());
      for (int k = 0; k < contacts.count; ++k) {
        HalfPlanes& wall = block.walls[k];
        if (k == block.wall_count) {
          wall = {};
          wall.bound.fill(HalfPlanes::kAnything);
          ++block.wall_count;
        }
        const WallContact& contact = contacts.nearest_first[k];
        wall.normal_x[lane] = static_cast<float>(contact.normal.x);
        wall.normal_y[lane] = static_cast<float>(contact.normal.y);
        wall.bound[lane] = static_cast<float>(std::min(radius - contact.distance, 0.0)) * block.inverse_dt;
      }
    }
  }

  OrcaAgents agents_;
  NeighbourGrid grid_;
  std::vector<int> crowd_;  ///< Members that collide, then units of other models.
  std::vector<int> ghosts_;
  std::vector<AvoidanceResult> results_;  ///< By place in the grid, then for the ghosts.
  std::size_t member_count_ = 0;
  std::int64_t revision_ = -1;
};

}  // namespace

std::unique_ptr<MovementModel> make_orca_model() { return std::make_unique<OrcaModel>(); }

}  // namespace muster
