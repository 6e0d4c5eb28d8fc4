#include "muster/motion/models.hpp"

#include <algorithm>
#include <atomic>
#include <bit>
#include <iterator>

#include "muster/base/compiler.hpp"
#include "muster/motion/free/orca/agents.hpp"
#include "muster/motion/free/orca/closing_up.hpp"
#include "muster/units/movement_model.hpp"

namespace muster {
namespace {

class OrcaModel final : public MovementModel {
 public:
  std::unique_ptr<MovementModel> clone() const override { return std::make_unique<OrcaModel>(*this); }

  void move(const MotionStep& step, std::span<const int> members) override {
    if (step.revision != revision_) regroup(step, members);
    revision_ = step.revision;
    if (movers_.empty()) return;
    agents_.begin_tick(step, movers_);
    for (int substep = 0; substep < agents_.substeps(); ++substep) {
      decide(step);
      grid_.sort(step.executor);
      avoid(step);
      close_up(step);
      act(step);
    }
    agents_.end_tick(step);
  }

 private:
  static constexpr std::size_t kChunk = 64 * kBlockSize;
  // Shares of the overlap allowed. Avoidance slides along a contact where inertia would only brake, so it acts first.
  static constexpr double kOverlapBesideInertia = 0.6;
  static constexpr double kOverlapOfInertia = 0.95;

  void regroup(const MotionStep& step, std::span<const int> members) {
    const Units& units = step.units;
    movers_.clear();
    std::ranges::copy_if(members, std::back_inserter(movers_), [&](int unit) { return units.speed[unit] > 0; });
    agents_.regroup(step, movers_);
    crowd_.clear();
    ghosts_.clear();
    std::vector<std::uint8_t> is_member(units.size());
    for (const int unit : movers_) {
      is_member[unit] = 1;
      (units.ghost[unit] ? ghosts_ : crowd_).push_back(unit);
    }
    member_count_ = crowd_.size();
    for (std::size_t unit = 0; unit < units.size(); ++unit) {
      if (units.alive[unit] && !units.ghost[unit] && !is_member[unit]) crowd_.push_back(static_cast<int>(unit));
    }
    grid_.reset(crowd_.size(), layout_for(step, crowd_, agents_.dt()));
    results_.resize(crowd_.size() + std::max<std::size_t>(ghosts_.size(), kBlockSize));
    closing_up_.reset(crowd_.size(), kChunk);
    gather_rules(step);
    note_differences(step);
  }

  void gather_rules(const MotionStep& step) {
    rules_.clear();
    rules_of_mission_.assign(step.missions.size(), -1);
    inertia_core_ = 1;
    for (const int unit : movers_) {
      int& index = rules_of_mission_[step.units.mission[unit]];
      if (index >= 0) continue;
      const OrcaConfig config = rules_in_force(step.missions[step.units.mission[unit]].movement.orca);
      AvoidanceRules rules(config);
      inertia_core_ = std::min(inertia_core_, 1 - kOverlapOfInertia * config.overlap);
      if (agents_.inertia().matters()) rules.core = static_cast<float>(1 - kOverlapBesideInertia * config.overlap);
      // A follower may count on its leader's step only if nothing cuts that short afterwards.
      rules.closing_up = rules.closing_up && !agents_.inertia().matters() && agents_.substeps() == 1;
      index = static_cast<int>(std::ranges::find(rules_, rules) - rules_.begin());
      if (index == std::ssize(rules_)) rules_.push_back(rules);
    }
  }

  void note_differences(const MotionStep& step) {
    const Units& units = step.units;
    outsider_traits_.clear();
    solid_.assign(crowd_.begin(), crowd_.begin() + static_cast<std::ptrdiff_t>(member_count_));
    mixed_ = false;
    double slowest = kNoLimit;
    double fastest = 0;
    for (std::size_t index = 0; index < crowd_.size(); ++index) {
      const int unit = crowd_[index];
      if (index < member_count_) {
        slowest = std::min(slowest, units.speed[unit]);
        fastest = std::max(fastest, units.speed[unit]);
        mixed_ |= units.team[unit] >= 0;
      } else {
        const bool soft = step.missions[units.mission[unit]].model->passes_through_units && !units.holds[unit] &&
                          units.speed[unit] > 0;
        outsider_traits_.push_back(soft ? Body::kSoft : 0);
        if (!soft) solid_.push_back(unit);
        mixed_ |= soft;
      }
    }
    mixed_ |= slowest * kCrawlsAt <= fastest;
    fastest_ = static_cast<float>(highest_speed(step, movers_));
  }

  void decide(const MotionStep& step) {
    step.executor.for_chunks(crowd_.size(), kChunk, [&](std::size_t begin, std::size_t end) {
      for (std::size_t index = begin; index < end; ++index) {
        Body& body = grid_.body(index);
        if (index < member_count_) {
          agents_.decide(step, crowd_[index], body);
        } else {
          body = body_of(step.units, crowd_[index]);
          body.intent_x = body.velocity_x;
          body.intent_y = body.velocity_y;
          body.rank = right_of_way::kOutsider;
          body.traits = outsider_traits_[index - member_count_];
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

  void close_up(const MotionStep& step) {
    step.executor.for_chunks(crowd_.size(), kChunk, [&](std::size_t begin, std::size_t /*end*/) {
      closing_up_.finish_chunk(begin, grid_.bodies(), results_.data(), step.executor.simd());
    });
  }

  void act(const MotionStep& step) {
    const bool inertia = agents_.inertia().matters();
    if (inertia) {
      velocities_.resize(member_count_);
      for (std::size_t index = 0; index < member_count_; ++index)
        velocities_[index] = agents_.wanted_velocity(crowd_[index], results_[grid_.place_of(index)]);
      agents_.inertia().follow_together(step, solid_, velocities_, inertia_core_);
    }
    step.executor.for_chunks(member_count_, kChunk, [&](std::size_t begin, std::size_t end) {
      for (std::size_t index = begin; index < end; ++index) {
        prefetch(&results_[grid_.place_of(std::min(index + 8, end - 1))]);
        const int unit = crowd_[index];
        const std::size_t place = grid_.place_of(index);
        const AvoidanceResult& result = results_[place];
        const bool closed_up = (result.flags & OrcaResult::kCutShort) != 0;
        agents_.act(step, unit, result,
                    inertia     ? velocities_[index]
                    : closed_up ? closing_up_.velocity(place)
                                : agents_.wanted_velocity(unit, result));
      }
    });
    for (std::size_t ghost = 0; ghost < ghosts_.size(); ++ghost) {
      const int unit = ghosts_[ghost];
      const AvoidanceResult& result = results_[crowd_.size() + ghost];
      agents_.act(step, unit, result, agents_.inertia().follow(step, unit, agents_.wanted_velocity(unit, result)));
    }
  }

  std::int64_t avoid(const MotionStep& step, int begin, int end) {
    std::int64_t tested = 0;
    OrcaBlock block;
    block.bodies = grid_.bodies();
    block.inverse_dt = static_cast<float>(1 / agents_.dt());
    block.fastest = fastest_;
    block.mixed = mixed_;
    block.rules = rules_.front();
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
      if (rules_.size() == 1) {
        solve(step, block, (1U << lanes) - 1);
      } else {
        solve_by_rules(step, block, lanes);
      }
    }
    return tested;
  }

  /// The kernels take one set of rules, so a block is solved once for each set that its units have.
  void solve_by_rules(const MotionStep& step, OrcaBlock& block, int lanes) {
    const auto rules_of = [&](int lane) {
      return std::max(rules_of_mission_[step.units.mission[crowd_[grid_.index_at(block.first + lane)]]], 0);
    };
    for (unsigned left = (1U << lanes) - 1; left != 0;) {
      const int rules = rules_of(std::countr_zero(left));
      unsigned alike = 0;
      for (int lane = 0; lane < lanes; ++lane) alike |= rules_of(lane) == rules ? 1U << lane : 0;
      block.rules = rules_[rules];
      solve(step, block, alike);
      left &= ~alike;
    }
  }

  /// Keeps the results of the lanes whose bits are set.
  void solve(const MotionStep& step, const OrcaBlock& block, unsigned lanes) {
    OrcaResult result;
    solve_orca(block, step.executor.simd(), result);
    unsigned cut_short = 0;
    for (; lanes != 0; lanes &= lanes - 1) {
      const int lane = std::countr_zero(lanes);
      cut_short |= static_cast<unsigned>((result.flags[lane] & OrcaResult::kCutShort) != 0) << lane;
      const int pusher = result.pusher[lane];
      results_[block.first + lane] = {result.velocity_x[lane],
                                      result.velocity_y[lane],
                                      result.intent_x[lane],
                                      result.intent_y[lane],
                                      result.caution[lane],
                                      result.flags[lane],
                                      pusher < 0 ? -1 : crowd_[grid_.index_at(pusher)]};
    }
    if (cut_short != 0) closing_up_.note(block, result, cut_short);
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
  ClosingUp closing_up_;
  std::vector<int> movers_;  ///< Members that have a speed.
  std::vector<int> crowd_;   ///< Movers that collide, then the outsiders: all other units that do.
  std::vector<int> solid_;   ///< The same without the soft outsiders.
  std::vector<std::int32_t> outsider_traits_;
  std::vector<AvoidanceRules> rules_;  ///< The distinct ones.
  std::vector<int> rules_of_mission_;
  std::vector<Vec2> velocities_;  ///< By index in the crowd, while inertia matters.
  double inertia_core_ = 1;
  float fastest_ = 0;
  bool mixed_ = false;
  std::vector<int> ghosts_;
  std::vector<AvoidanceResult> results_;  ///< By place in the grid, then for the ghosts.
  std::size_t member_count_ = 0;
  std::int64_t revision_ = -1;
};

}  // namespace

std::unique_ptr<MovementModel> make_orca_model() { return std::make_unique<OrcaModel>(); }

}  // namespace muster
