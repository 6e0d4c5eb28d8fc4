#include "muster/plugins/sha256.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstdint>
#include <vector>

namespace muster {
namespace {

using Digest = std::array<std::uint32_t, 8>;

/// The standard's constants: the first 32 bits of the fraction of a root of each of the first primes.
template <std::size_t Count>
std::array<std::uint32_t, Count> roots_of_primes(double exponent) {
  std::array<std::uint32_t, Count> words{};
  std::vector<int> primes;
  for (int number = 2; primes.size() < Count; ++number) {
    if (std::ranges::any_of(primes, [&](int prime) { return number % prime == 0; })) continue;
    words[primes.size()] = static_cast<std::uint32_t>(std::fmod(std::pow(number, exponent), 1) * 0x1p32);
    primes.push_back(number);
  }
  return words;
}

void digest_block(Digest& digest, const char* block) {
  static const auto kRounds = roots_of_primes<64>(1.0 / 3);
  using std::rotr;
  std::array<std::uint32_t, 64> schedule{};
  for (int i = 0; i < 64; ++i) schedule[i / 4] = schedule[i / 4] << 8 | static_cast<unsigned char>(block[i]);
  for (int i = 16; i < 64; ++i) {
    const std::uint32_t older = schedule[i - 15];
    const std::uint32_t newer = schedule[i - 2];
    schedule[i] = schedule[i - 16] + (rotr(older, 7) ^ rotr(older, 18) ^ older >> 3) + schedule[i - 7] +
                  (rotr(newer, 17) ^ rotr(newer, 19) ^ newer >> 10);
  }
  Digest working = digest;
  for (int i = 0; i < 64; ++i) {
    const auto [a, b, c, d, e, f, g, h] = working;
    const std::uint32_t first =
        h + (rotr(e, 6) ^ rotr(e, 11) ^ rotr(e, 25)) + ((e & f) ^ (~e & g)) + kRounds[i] + schedule[i];
    const std::uint32_t second = (rotr(a, 2) ^ rotr(a, 13) ^ rotr(a, 22)) + ((a & b) ^ (a & c) ^ (b & c));
    working = {first + second, a, b, c, d + first, e, f, g};
  }
  for (int i = 0; i < 8; ++i) digest[i] += working[i];
}

}  // namespace

std::string sha256(std::string bytes) {
  const std::uint64_t bits = std::uint64_t{8} * bytes.size();
  bytes += '\x80';
  while (bytes.size() % 64 != 56) bytes += '\0';
  for (int shift = 56; shift >= 0; shift -= 8) bytes += static_cast<char>(bits >> shift & 0xFF);
  Digest digest = roots_of_primes<8>(0.5);
  for (std::size_t at = 0; at < bytes.size(); at += 64) digest_block(digest, bytes.data() + at);
  return fmt::format("{:08x}", fmt::join(digest, ""));
}

}  // namespace muster
