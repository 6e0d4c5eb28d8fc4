#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace muster {

std::string to_base64(std::string_view bytes);
/// White space is passed over, and the padding may be missing. Nothing if any other letter is no digit.
std::optional<std::string> from_base64(std::string_view text);

/// In zlib's format.
std::string deflated(std::string_view bytes);

struct Inflated {
  std::string bytes;  ///< More than the limit if the stream is longer, but not all of it.
  std::string fault;  ///< Empty unless the stream is damaged.
};

/// Of zlib's or gzip's format.
Inflated inflate_at_most(std::string_view packed, std::size_t limit);

}  // namespace muster
