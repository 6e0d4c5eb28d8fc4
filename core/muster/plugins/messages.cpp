#include "muster/plugins/messages.hpp"

#include <fast_float/fast_float.h>

namespace muster {

void send_message(const Link& link, const Message& message, const Bulk& bulk) {
  std::vector<std::uint64_t> sizes = {message.size() + (bulk.write ? 1 : 0)};
  for (const std::string& part : message) sizes.push_back(part.size());
  if (bulk.write) sizes.push_back(bulk.size);
  std::string bytes = part_of(sizes.data(), sizes.size());
  for (const std::string& part : message) bytes += part;
  link.write(bytes);
  if (bulk.write) bulk.write(link);
}

Message receive_message(const Link& link, std::size_t limit) {
  constexpr std::uint64_t kMostParts = 1 << 16;
  std::uint64_t count = 0;
  link.read(&count, sizeof count);
  if (count == 0 || count > kMostParts) throw Link::Broken();
  std::vector<std::uint64_t> sizes(count);
  link.read(sizes.data(), count * sizeof count);
  Message message;
  for (const std::uint64_t size : sizes) {
    if (size > limit) throw Link::Broken();
    link.read(message.emplace_back(size, '\0').data(), size);
  }
  return message;
}

double number_in_text(std::string_view text) {
  double number = 0;
  fast_float::from_chars(text.data(), text.data() + text.size(), number);
  return number;
}

}  // namespace muster
