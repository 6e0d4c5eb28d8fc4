#include "muster/io/text/packing.hpp"

#define ZLIB_CONST
#include <nettle/base64.h>
#include <zlib.h>

#include <array>
#include <memory>

namespace muster {

std::string to_base64(std::string_view bytes) {
  std::string text(BASE64_ENCODE_RAW_LENGTH(bytes.size()), '\0');
  base64_encode_raw(text.data(), bytes.size(), reinterpret_cast<const std::uint8_t*>(bytes.data()));
  return text;
}

std::optional<std::string> from_base64(std::string_view text) {
  text = text.substr(0, text.find_last_not_of("= \t\r\n") + 1);
  base64_decode_ctx context{};
  base64_decode_init(&context);
  std::size_t size = BASE64_DECODE_LENGTH(text.size());
  std::string bytes(size, '\0');
  if (!base64_decode_update(&context, &size, reinterpret_cast<std::uint8_t*>(bytes.data()), text.size(), text.data()))
    return {};
  bytes.resize(size);
  return bytes;
}

std::string deflated(std::string_view bytes) {
  uLongf size = compressBound(static_cast<uLong>(bytes.size()));
  std::string packed(size, '\0');
  if (compress(reinterpret_cast<Bytef*>(packed.data()), &size, reinterpret_cast<const Bytef*>(bytes.data()),
               static_cast<uLong>(bytes.size())) != Z_OK)
    throw std::bad_alloc();
  packed.resize(size);
  return packed;
}

Inflated inflate_at_most(std::string_view packed, std::size_t limit) {
  constexpr int kZlibOrGzip = MAX_WBITS + 32;
  z_stream stream{};
  if (inflateInit2(&stream, kZlibOrGzip) != Z_OK) throw std::bad_alloc();
  const std::unique_ptr<z_stream, decltype(&inflateEnd)> release(&stream, inflateEnd);
  stream.next_in = reinterpret_cast<const Bytef*>(packed.data());
  stream.avail_in = static_cast<uInt>(packed.size());

  Inflated inflated;
  std::array<char, 1 << 14> block;
  for (int status = Z_OK; status == Z_OK && inflated.bytes.size() <= limit;) {
    stream.next_out = reinterpret_cast<Bytef*>(block.data());
    stream.avail_out = block.size();
    status = inflate(&stream, Z_NO_FLUSH);
    if (status != Z_OK && status != Z_STREAM_END)
      inflated.fault = stream.msg != nullptr ? stream.msg : "it is cut short";
    inflated.bytes.append(block.data(), block.size() - stream.avail_out);
  }
  return inflated;
}

}  // namespace muster
