#include "muster/motion/free/orca/closing_up.hpp"

#include <bit>

namespace muster {

void ClosingUp::reset(std::size_t places, std::size_t chunk) {
  chunk_ = chunk;
  chunks_.resize((places + chunk - 1) / chunk);
  velocities_.resize(places);
}

void ClosingUp::note(const OrcaBlock& block, const OrcaResult& result, unsigned cut_short) {
  Chunk& chunk = chunks_[block.first / chunk_];
  chunk.blocks.push_back({block.first, cut_short, block.wall_count, result.contact_count});
  chunk.contacts.insert(chunk.contacts.end(), result.contacts.begin(), result.contacts.begin() + result.contact_count);
}

void ClosingUp::finish_chunk(std::size_t first, const Body* bodies, const AvoidanceResult* results, bool simd) {
  Chunk& chunk = chunks_[first / chunk_];
  const ContactRoom* contacts = chunk.contacts.data();
  for (const Block& block : chunk.blocks) {
    BlockOf<float> x;
    BlockOf<float> y;
    close_up({block, contacts, bodies, results}, simd, x, y);
    contacts += block.contact_count;
    for (unsigned lanes = block.cut_short; lanes != 0; lanes &= lanes - 1) {
      const int lane = std::countr_zero(lanes);
      velocities_[block.first + lane] = {x[lane], y[lane]};
    }
  }
  chunk.blocks.clear();
  chunk.contacts.clear();
}

}  // namespace muster
