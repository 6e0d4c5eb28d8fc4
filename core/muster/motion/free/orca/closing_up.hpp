#pragma once

#include <span>
#include <vector>

#include "muster/motion/free/orca/orca_kernels.hpp"

namespace muster {

/// The contact limit is safe whatever the neighbours choose, so a follower must leave a whole step between itself and
/// its leader. In this second round, a unit that was cut short takes the room that the others' choices have left.
class ClosingUp {
 public:
  /// Places are dealt with in chunks of `chunk`, each on any one thread.
  void reset(std::size_t places, std::size_t chunk);
  /// Keeps what the second round needs of a block, in which the lanes whose bits are set were cut short.
  void note(const OrcaBlock& block, const OrcaResult& result, unsigned cut_short);
  /// Once every place has its result: holds the second round for the chunk that starts at `first`.
  void finish_chunk(std::size_t first, const Body* bodies, const AvoidanceResult* results, bool simd);
  /// Of a unit that was cut short.
  Vec2 velocity(std::size_t place) const { return velocities_[place]; }

  struct Block {
    int first;
    unsigned cut_short;
    int wall_count;
    int contact_count;  ///< The walls among them come first.
  };

 private:
  struct Chunk {
    std::vector<Block> blocks;
    std::vector<ContactRoom> contacts;  ///< Of one block after the other.
  };

  std::size_t chunk_ = 1;
  std::vector<Chunk> chunks_;
  std::vector<Vec2> velocities_;
};

struct ClosingQuery {
  ClosingUp::Block block;
  const ContactRoom* contacts;
  const Body* bodies;
  const AvoidanceResult* results;  ///< By place, padded to whole blocks.
};

/// The velocities nearest those intended that still cannot end in an overlap.
void close_up(const ClosingQuery& query, bool simd, BlockOf<float>& velocity_x, BlockOf<float>& velocity_y);

}  // namespace muster
