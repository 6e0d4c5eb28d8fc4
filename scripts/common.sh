# shellcheck shell=bash
# shellcheck disable=SC2034  # The lists are used by the scripts that source this file.
# Sourced by the other scripts: moves to the project's root, and knows its packages and how to build it.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."

BUILD_PACKAGES=(g++ cmake ninja-build libboost-dev libcli11-dev libeigen3-dev libfast-float-dev libfmt-dev
  libhwy-dev libicu-dev libpng-dev libpugixml-dev libtbb-dev libyaml-cpp-dev libzstd-dev nettle-dev
  nlohmann-json3-dev zlib1g-dev)
PLOT_PACKAGES=(python3 python3-matplotlib python3-numpy python3-pandas python3-pil)
TEST_PACKAGES=(catch2 pybind11-dev python3-dev python3-pytest-xdist libbenchmark-dev librecast-dev python3-distributed python3-jsonschema python3-pytest python3-scipy
  python3-optuna dpkg-dev file git tiled zsh)
LINT_PACKAGES=(clang clang-format clang-tidy flake8 mypy shellcheck)
FUZZ_PACKAGES=(clang libclang-rt-dev)
ARM64_PACKAGES=(g++-aarch64-linux-gnu qemu-user)
WINDOWS_PACKAGES=(g++-mingw-w64-x86-64-posix wine wine64)
CROSS_SOURCES=(fmtlib highway icu libpng1.6 libzstd nettle pugixml yaml-cpp zlib)

JOBS=${CMAKE_BUILD_PARALLEL_LEVEL:-$(nproc 2>/dev/null || getconf _NPROCESSORS_ONLN)}

say() { printf '\n== [%ds] %s\n' "$SECONDS" "$*" >&2; }

has() { command -v "$1" >/dev/null; }

# Installs whichever of the Debian packages are missing. Where it cannot, it names them and carries on, since they may
# have been installed in another way.
need_packages() {
  if ! has apt-get || ! has dpkg-query; then
    say "There is no apt here. Make sure that you have the equivalents of these Debian packages: $*"
    return
  fi
  local package missing=()
  for package in "$@"; do
    [[ $(dpkg-query -W -f '${db:Status-Abbrev}' "$package" 2>/dev/null) == *[ih]i* ]] || missing+=("$package")
  done
  [[ ${#missing[@]} -gt 0 ]] || return 0

  local apt=(env DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=120)
  if [[ $EUID -ne 0 ]]; then apt=(sudo "${apt[@]}"); fi
  say "Installing ${missing[*]}"
  if has "${apt[0]}"; then
    # One unreachable source fails the update, though the others may have all that is needed.
    "${apt[@]}" update || true
    if "${apt[@]}" install -y --no-install-recommends "${missing[@]}" >/dev/null; then return; fi
  fi
  say "They could not be installed. If the next step fails, run as root: apt-get install ${missing[*]}"
}

# Prints the Python that can import the module. The first on PATH may not see the system's packages.
python_with() {
  local python
  for python in ${PYTHON:+"$PYTHON"} /usr/bin/python3 python3; do
    if "$python" -c "import $1" 2>/dev/null; then
      echo "$python"
      return
    fi
  done
  echo "No Python has the module $1: install it, or set PYTHON to one that has it." >&2
  return 1
}

# The folder of a preset of CMakePresets.json.
folder_of() { if [[ $1 == release ]]; then echo build; else echo "build-$1"; fi; }

# configure PRESET [CMAKE_OPTION]...
configure() {
  if [[ ! -f $(folder_of "$1")/CMakeCache.txt ]] && has ninja; then set -- "$@" -G Ninja; fi
  cmake --log-level=WARNING --preset "$@" >/dev/null
}

# build PRESET [TARGET]
build() { cmake --build "$(folder_of "$1")" --parallel "$JOBS" --target "${2:-all}"; }

# run_unit_tests PRESET
run_unit_tests() { ctest --preset "$1" --parallel "$JOBS"; }
