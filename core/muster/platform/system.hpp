#pragma once

#include <cstdint>
#include <cstdio>
#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

// The machine, this process and its terminal. Each header of this folder has a source file for each kind of system.
namespace muster {

struct Machine {
  std::string processor = "unknown";
  int cores = 1;
  std::string system = {};  ///< Such as "Linux x86_64".
  std::string host_name = {};
};
Machine this_machine();

/// Those that this process may use.
int usable_cores();

/// Starts a new measurement of peak memory, where the system allows; elsewhere the peak is the process's so far.
void reset_peak_memory();
double peak_memory_mb();

/// Readies the process and its terminal, and returns the arguments after the program's name, in UTF-8.
std::vector<std::string> start_process(int argc, char** argv);

/// A path by which this program can be started again; empty if the system does not tell.
std::filesystem::path own_program();

/// Runs a command to its end, with its standard error in `log`. Returns its exit code, or nothing if it was killed.
/// Throws std::system_error if it cannot be started.
std::optional<int> run_program(std::vector<std::string> words, const std::filesystem::path& log);

bool is_terminal(std::FILE* stream);
/// Of the terminal on standard output; 0 if there is none.
int terminal_columns();

}  // namespace muster
