#pragma once

#include <string>
#include <string_view>

// Names come from files, so they must stay text wherever they are shown.
namespace muster {

/// Valid UTF-8 with control characters, line feeds apart, spelled as escapes such as \x1b.
std::string printable(std::string_view text);

/// The same on one line.
std::string printable_line(std::string_view text);

/// Quoted if need be, and led by an apostrophe if a spreadsheet would take it for a formula.
std::string csv_field(std::string_view text);

/// Text for a table cell or a heading, with no markup of its own.
std::string markdown_text(std::string_view text);

std::string xml_text(std::string_view text);

/// One word of a command that can be pasted into a shell.
std::string shell_word(std::string_view text);
/// At most `limit` letters, digits, underscores, hyphens and inner dots; never empty.
std::string file_name_part(std::string_view text, std::size_t limit = 40);

}  // namespace muster
