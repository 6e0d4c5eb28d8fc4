#include "muster/motion/orca.hpp"

#include <algorithm>
#include <atomic>

#include "muster/base/random.hpp"
#include "muster/motion/free_movement.hpp"
#include "muster/motion/guidance.hpp"
#include "muster/motion/orca_kernels.hpp"
#include "muster/motion/right_of_way.hpp"

namespace muster {
namespace {

// Patience is counted in radii that the unit could have travelled, which suits any size and speed.
constexpr float kStrainToPress = 2;
constexpr float kMostStrain = 4;
constexpr float kStallToGiveUp = 40;

// Shares of the arrival radius. The gap between the last two keeps a jostled unit from twitching.
constexpr double kOnTheSpot = 0.02;
constexpr double kNearEnough = 0.5;
constexpr double kDisplaced = 0.75;

/// What a unit remembers from step to step.
struct Agent {
  Drive drive;
  float intent_x = 0;
  float intent_y = 0;
  float strain = 0;   ///< Grows while it is held up.
  float stalled = 0;  ///< Grows while nobody outranks it and still it gets no nearer.
  float remaining = 0;
  float least_remaining = 0;
  int left_home = -1;  ///< The tick it was last home or gave up; -1 on its first way there.
  int pushed_by = -1;  ///< The unit whose rank it carries.
  int mission = -1;
  std::uint8_t pushes = 0;
  Course course = Course::hold;
  bool resting = false;
  bool calm = false;  ///< Resting, still and overlapping nobody.
};

class OrcaModel final : public MovementModel {
 public:
  void move(const MotionStep& step, std::span<const int> members) override {
    guidance_.prepare(step, members);
    if (step.revision != revision_) regroup(step, members);
    revision_ = step.revision;
    substeps_.begin_tick(step.units);
    for (int substep = 0; substep < substeps_.count(); ++substep) {
      step.executor.for_chunks(crowd_.size(), 1024, [&](std::size_t begin, std::size_t end) {
        for (std::size_t index = begin; index < end; ++index) publish(step, index);
      });
      grid_.sort(step.executor);
      std::atomic<std::int64_t> tested = 0;
      step.executor.for_chunks(crowd_.size(), 64 * kBlockSize, [&](std::size_t begin, std::size_t end) {
        tested += avoid(step, static_cast<int>(begin), static_cast<int>(end));
      });
      step.tally.neighbours_tested += tested;
      for (const int ghost : ghosts_) {
        decide(step, ghost);
        const Drive& drive = agents_[ghost].drive;
        move_unit(step, ghost, {drive.wish_x, drive.wish_y}, 0);
      }
    }
  }

 private:
  struct Source {
    int unit;
    int pushes;
  };

  void regroup(const MotionStep& step, std::span<const int> members) {
    const Units& units = step.units;
    substeps_.plan(step, members);
    dt_ = step.dt / substeps_.count();
    agents_.resize(units.size());
    own_ranks_.resize(units.size(), right_of_way::kFirstResting);
    crowd_.clear();
    ghosts_.clear();
    std::vector<std::uint8_t> is_member(units.size());
    for (const int unit : members) {
      is_member[unit] = 1;
      (units.ghost[unit] ? ghosts_ : crowd_).push_back(unit);
      Agent& agent = agents_[unit];
      if (agent.mission != units.mission[unit]) {
        agent = {.drive = agent.drive, .mission = units.mission[unit]};
      }
      agent.calm = false;
    }
    member_count_ = crowd_.size();
    for (std::size_t unit = 0; unit < units.size(); ++unit) {
      if (units.alive[unit] && !units.ghost[unit] && !is_member[unit]) crowd_.push_back(static_cast<int>(unit));
    }
    grid_.reset(crowd_.size(), layout_for(step, crowd_, dt_));
    sources_.resize(crowd_.size());
  }

  void publish(const MotionStep& step, std::size_t index) {
    const int unit = crowd_[index];
    Body body = body_of(step.units, unit);
    if (index >= member_count_) {
      body.rank = right_of_way::kStranger;
      return grid_.set(index, body);
    }
    decide(step, unit);
    const Agent& agent = agents_[unit];
    body.intent_x = agent.intent_x;
    body.intent_y = agent.intent_y;
    body.rank = own_ranks_[unit] | (agent.strain >= kStrainToPress ? right_of_way::kPressing : 0);
    sources_[index] = {unit, 0};
    if (agent.pushed_by >= 0 && own_ranks_[agent.pushed_by] < own_ranks_[unit]) {
      body.rank = (own_ranks_[agent.pushed_by] + agent.pushes * right_of_way::kOnePush) | right_of_way::kPressing;
      sources_[index] = {agent.pushed_by, agent.pushes};
    }
    grid_.set(index, body);
  }

  // Sets the unit's drive.
  void decide(const MotionStep& step, int unit) {
    const Units& units = step.units;
    Agent& agent = agents_[unit];
    const double displaced = kDisplaced * step.arrival_radius;
    if (agent.resting && !units.has_lead[unit] && units.arrived(unit, displaced)) return;

    const MovementConfig& config = step.missions[units.mission[unit]].movement;
    // A fast unit must turn within its own size, or it would miss every door.
    const double responsiveness = std::max(config.responsiveness, 0.9 * units.speed[unit] / units.radius[unit]);
    const bool impeded = agent.strain >= kStrainToPress;
    guidance_.review(step, unit, impeded);
    const Wish wish = guidance_.wish(step, unit, dt_, responsiveness / 2, impeded);
    const double home = agent.resting ? displaced : (impeded ? kNearEnough : kOnTheSpot) * step.arrival_radius;
    agent.resting = wish.course == Course::hold || (wish.can_stop && wish.remaining <= home);
    const bool keeps_up = units.has_lead[unit] && wish.remaining < units.radius[unit];
    if ((agent.resting && wish.course != Course::hold) || keeps_up || (units.has_lead[unit] && agent.left_home < 0)) {
      agent.left_home = step.tick;
    }
    if (wish.course != agent.course) agent.least_remaining = static_cast<float>(wish.remaining);
    agent.course = wish.course;
    agent.remaining = static_cast<float>(wish.remaining);

    Vec2 eased = {agent.drive.wish_x, agent.drive.wish_y};
    eased += (wish.velocity - eased) * std::min(1.0, responsiveness * dt_);
    if (wish.can_stop) eased = wish.landing ? wish.velocity : limited(eased, length(wish.velocity));
    if (agent.resting) eased = {};
    agent.drive = {static_cast<float>(eased.x), static_cast<float>(eased.y),
                   static_cast<float>(std::max(units.speed[unit], guidance_.speed(unit))),
                   static_cast<float>(1 / config.time_horizon)};
  }

  std::int64_t avoid(const MotionStep& step, int begin, int end) {
    std::int64_t tested = 0;
    OrcaBlock block;
    block.bodies = grid_.bodies();
    block.inverse_dt = static_cast<float>(1 / dt_);
    OrcaResult result;
    Window window;
    for (int first = begin; first < end; first += kBlockSize) {
      window = grid_.window(first, first == begin ? nullptr : &window);
      const int lanes = std::min(kBlockSize, end - first);
      if (asleep(first, lanes, window)) continue;
      block.first = first;
      fill_block(step, lanes, block);
      tested += grid_.find_neighbours(first, window, step.executor.simd(), block.neighbours);
      solve_orca(block, step.executor.simd(), result);
      for (int lane = 0; lane < lanes; ++lane) {
        const std::size_t index = grid_.index_at(first + lane);
        if (index < member_count_) apply(step, crowd_[index], result, lane);
      }
    }
    return tested;
  }

  bool asleep(int first, int lanes, const Window& window) const {
    const Body* bodies = grid_.bodies();
    for (int place = first; place < first + lanes; ++place) {
      if (bodies[place].rank < right_of_way::kFirstResting) return false;
    }
    for (int place = first; place < first + lanes; ++place) {
      const Agent& agent = agents_[crowd_[grid_.index_at(place)]];
      if (!agent.calm || !agent.resting) return false;
    }
    std::int32_t ranks = 0;
    for (const PlaceRange range : window) {
      for (int place = range.begin; place < range.end; ++place) ranks |= bodies[place].rank;
    }
    return (ranks & right_of_way::kPressing) == 0;
  }

  void fill_block(const MotionStep& step, int lanes, OrcaBlock& block) const {
    static constexpr Drive kNoDrive = {.top_speed = 1, .inverse_horizon = 1};
    block.drives.fill(&kNoDrive);
    block.wall_count = 0;
    for (int lane = 0; lane < lanes; ++lane) {
      const std::size_t index = grid_.index_at(block.first + lane);
      if (index >= member_count_) continue;
      const int unit = crowd_[index];
      block.drives[lane] = &agents_[unit].drive;
      const TerrainView& view = *step.missions[step.units.mission[unit]].view;
      const double radius = step.units.radius[unit];
      const double reach = radius + agents_[unit].drive.top_speed * dt_;
      if (!wall_may_be_within(view, step.units.position[unit], reach)) continue;
      const WallContacts contacts = wall_contacts(view, step.units.position[unit], reach);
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
        wall.bound[lane] = static_cast<float>(std::min(radius - contact.distance, 0.0) / dt_);
      }
    }
  }

  void apply(const MotionStep& step, int unit, const OrcaResult& result, int lane) {
    Agent& agent = agents_[unit];
    agent.intent_x = result.intent_x[lane];
    agent.intent_y = result.intent_y[lane];
    agent.pushed_by = -1;
    if (result.pusher[lane] >= 0) {
      const Source source = sources_[grid_.index_at(result.pusher[lane])];
      if (source.unit != unit && source.pushes < right_of_way::kMostPushes) {
        agent.pushed_by = source.unit;
        agent.pushes = static_cast<std::uint8_t>(source.pushes + 1);
      }
    }
    move_unit(step, unit, {result.velocity_x[lane], result.velocity_y[lane]}, result.flags[lane]);
  }

  void move_unit(const MotionStep& step, int unit, Vec2 velocity, std::int32_t flags) {
    using right_of_way::Class;
    Agent& agent = agents_[unit];
    substeps_.advance(step, unit, velocity, dt_);
    agent.calm = agent.resting && velocity == Vec2{} && agent.pushed_by < 0 && (flags & OrcaResult::kOverlapping) == 0;
    if (agent.resting) {
      agent.strain = agent.stalled = 0;
      agent.least_remaining = agent.remaining;
      own_ranks_[unit] = right_of_way::rank_of(Class::resting, 0, unit);
      return;
    }
    lose_patience(step, unit, flags);
    if (agent.left_home >= 0) {
      own_ranks_[unit] = rank_of(Class::returning, 0xFFFF - right_of_way::merit_of(step.tick - agent.left_home), unit);
    } else {
      const Class rank_class = agent.course == Course::field ? Class::travelling : Class::arriving;
      own_ranks_[unit] = rank_of(rank_class, right_of_way::merit_of(agent.remaining), unit);
    }
  }

  void lose_patience(const MotionStep& step, int unit, std::int32_t flags) {
    Agent& agent = agents_[unit];
    const auto radius = static_cast<float>(step.units.radius[unit]);
    const float elapsed = agent.drive.top_speed * static_cast<float>(dt_) / radius;
    const Vec2 wish = {agent.drive.wish_x, agent.drive.wish_y};
    if (dot(step.units.velocity[unit], wish) < 0.6 * length_squared(wish)) {
      agent.strain = std::min(agent.strain + elapsed, kMostStrain);
    } else if ((flags & OrcaResult::kShoving) == 0) {
      agent.strain = std::max(agent.strain - elapsed, 0.0F);
    }

    if ((flags & OrcaResult::kOutranked) != 0 || agent.remaining < agent.least_remaining - radius) {
      agent.least_remaining = agent.remaining;
      agent.stalled = 0;
    } else if (agent.strain > 0) {
      agent.stalled += elapsed;
    }
    // Whoever is in the way cannot move, as in a dead end: let them out first.
    if (agent.stalled > kStallToGiveUp) {
      agent.left_home = step.tick;
      agent.stalled = -kStallToGiveUp * static_cast<float>(mix_bits(step.tick + unit) % 16) / 16;
    }
  }

  Guidance guidance_;
  Substeps substeps_;
  NeighbourGrid grid_;
  std::vector<Agent> agents_;
  std::vector<std::int32_t> own_ranks_;  ///< As of the last step, so that a pushed unit reads what its pusher shows.
  std::vector<int> crowd_;               ///< Members that collide, then units of other models.
  std::vector<int> ghosts_;
  std::vector<Source> sources_;  ///< Whose rank each of the crowd shows.
  std::size_t member_count_ = 0;
  double dt_ = 0;
  std::int64_t revision_ = -1;
};

}  // namespace

std::unique_ptr<MovementModel> make_orca_model() { return std::make_unique<OrcaModel>(); }

}  // namespace muster
