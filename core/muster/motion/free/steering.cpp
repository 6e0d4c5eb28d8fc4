#include "muster/motion/models.hpp"

#include <algorithm>
#include <atomic>

#include "muster/motion/free/free_movement.hpp"
#include "muster/motion/free/inertia.hpp"
#include "muster/motion/free/path_following.hpp"
#include "muster/world/walls.hpp"

namespace muster {
namespace {

// Flocking is weaker than the pull of the goal, and fades out over the last cells, so that every unit comes to rest.
// Its cap is under the cosine of 45 degrees, by which a field may turn from cell to cell.
constexpr double kStrongestFlocking = 0.7;
constexpr double kFlockingFadesWithin = 2;
constexpr double kPersonalSpace = 2;  // In summed radii.
constexpr double kStopWithin = 0.5;   // Share of the arrival radius.
constexpr int kHinderedSteps = 8;

class SteeringModel final : public MovementModel {
 public:
  explicit SteeringModel(bool flocks) : flocks_(flocks) {}

  std::unique_ptr<MovementModel> clone() const override { return std::make_unique<SteeringModel>(*this); }

  void move(const MotionStep& step, std::span<const int> members) override {
    following_.prepare(step, members);
    if (step.revision != revision_) regroup(step, members);
    revision_ = step.revision;
    substeps_.begin_tick(step.units);
    for (int substep = 0; substep < substeps_.count(); ++substep) {
      if (flocks_) feel_the_flock(step);
      step.executor.for_chunks(members.size(), 1024, [&](std::size_t begin, std::size_t end) {
        for (std::size_t i = begin; i < end; ++i) steer(step, members[i]);
      });
    }
  }

 private:
  void regroup(const MotionStep& step, std::span<const int> members) {
    substeps_.plan(step, members);
    dt_ = step.dt / substeps_.count();
    inertia_.regroup(step, members, dt_);
    urges_.assign(step.units.size(), {});
    hindered_.resize(step.units.size());
    if (!flocks_) return;
    flock_.clear();
    std::copy_if(members.begin(), members.end(), std::back_inserter(flock_),
                 [&](int unit) { return !step.units.ghost[unit]; });
    grid_.reset(flock_.size(), layout_for(step, flock_, dt_));
  }

  void feel_the_flock(const MotionStep& step) {
    for (std::size_t index = 0; index < flock_.size(); ++index) {
      grid_.body(index) = body_of(step.units, flock_[index]);
      grid_.locate(index);
    }
    grid_.sort(step.executor);
    std::atomic<std::int64_t> tested = 0;
    step.executor.for_chunks(flock_.size(), 64 * kBlockSize, [&](std::size_t begin, std::size_t end) {
      Neighbours neighbours;
      Window window;
      for (std::size_t first = begin; first < end; first += kBlockSize) {
        window = grid_.window(static_cast<int>(first), first == begin ? nullptr : &window);
        tested += grid_.find_neighbours(static_cast<int>(first), window, step.executor.simd(), neighbours);
        for (std::size_t place = first; place < std::min(first + kBlockSize, end); ++place) {
          feel_neighbours(step, static_cast<int>(place), neighbours);
        }
      }
    });
    step.tally.neighbours_tested += tested;
  }

  // The three rules of Reynolds, "Flocks, herds and schools" (1987).
  // Separation counts everyone near; alignment and cohesion only the unit's own party.
  void feel_neighbours(const MotionStep& step, int place, const Neighbours& neighbours) {
    const Units& units = step.units;
    const int unit = flock_[grid_.index_at(place)];
    Vec2 apart;
    Vec2 mates_offset;
    Vec2 mates_velocity;
    int mates = 0;
    for (int k = 0; k < neighbours.count; ++k) {
      const int other = flock_[grid_.index_at(neighbours.places[k][place % kBlockSize])];
      if (other == unit) break;
      const Vec2 offset = units.position[other] - units.position[unit];
      const double space = kPersonalSpace * (units.radius[unit] + units.radius[other]);
      const double gap = length(offset);
      const Vec2 toward = gap > 0 ? offset / gap : Vec2{0, other > unit ? 1.0 : -1.0};
      apart -= toward * std::max(0.0, 1 - gap / space);
      if (units.party[other] != units.party[unit]) continue;
      mates_offset += offset / space;
      mates_velocity += units.velocity[other] - units.velocity[unit];
      ++mates;
    }
    if (units.speed[unit] == 0) return;
    const MovementConfig& config = step.missions[units.mission[unit]].movement;
    const Vec2 together = mates_velocity * (config.alignment / units.speed[unit]) + mates_offset * config.cohesion;
    urges_[unit] = limited(apart * config.separation + together / std::max(mates, 1), kStrongestFlocking);
  }

  void steer(const MotionStep& step, int unit) {
    Units& units = step.units;
    const double stop_within = kStopWithin * precision(step, unit);
    if (units.speed[unit] == 0 || (!units.steered_by[unit] && units.arrived(unit, stop_within)))
      return stop(step, unit);
    const Mission& mission = step.missions[units.mission[unit]];
    const double responsiveness = mission.movement.responsiveness;
    const bool hindered = hindered_[unit] != 0;
    following_.review(step, unit, hindered);
    PreferredVelocity preferred = following_.preferred_velocity(step, unit, dt_, responsiveness / 2, hindered);
    if (preferred.course == Course::hold || (preferred.can_stop && preferred.remaining <= stop_within))
      return stop(step, unit);
    const bool has_inertia = Inertia::binds(units, unit);
    if (has_inertia) inertia_.anticipate(step, unit, preferred);
    Vec2 desired = preferred.velocity;
    if (flocks_ && !hindered) {
      const double speed = length(desired);
      const double fade =
          preferred.course == Course::field ? 1 : std::min(1.0, preferred.remaining / kFlockingFadesWithin);
      desired = limited(desired + urges_[unit] * (speed * fade), speed);
    }
    Vec2 velocity = units.velocity[unit];
    velocity = has_inertia ? desired : velocity + (desired - velocity) * std::min(1.0, responsiveness * dt_);
    if (mission.movement.terrain_slows) {
      const double speed = units.steered_by[unit] ? units.speed[unit] : following_.speed(unit);
      const double most = speed / terrain_drag(step, mission, units.position[unit]);
      velocity = limited(velocity, most);
      preferred.velocity = limited(preferred.velocity, most);
    }
    substeps_.advance(step, unit, inertia_.follow(step, unit, velocity), dt_);
    const bool blocked = length_squared(units.velocity[unit]) < 0.5 * length_squared(velocity);
    const bool led_astray = dot(units.velocity[unit], preferred.velocity) < 0.3 * length_squared(preferred.velocity) &&
                            wall_may_be_within(*mission.view, units.position[unit], units.radius[unit]);
    hindered_[unit] =
        static_cast<std::uint8_t>(blocked || led_astray ? kHinderedSteps : std::max(hindered_[unit] - 1, 0));
  }

  void stop(const MotionStep& step, int unit) {
    const Vec2 velocity = inertia_.follow(step, unit, {});
    if (velocity == Vec2{}) {
      step.units.velocity[unit] = {};
    } else {
      substeps_.advance(step, unit, velocity, dt_);
    }
  }

  bool flocks_;
  PathFollowing following_{false};
  Substeps substeps_;
  Inertia inertia_;
  NeighbourGrid grid_;
  std::vector<int> flock_;
  std::vector<Vec2> urges_;             ///< From flocking, as a share of the desired speed.
  std::vector<std::uint8_t> hindered_;  ///< Steps left in which a unit that a wall held up minds only its own way.
  double dt_ = 0;
  std::int64_t revision_ = -1;
};

}  // namespace

std::unique_ptr<MovementModel> make_steering_model() { return std::make_unique<SteeringModel>(false); }
std::unique_ptr<MovementModel> make_flocking_model() { return std::make_unique<SteeringModel>(true); }

}  // namespace muster
