#include <CLI/CLI.hpp>

int main(int argc, char** argv) {
  CLI::App app("Experiments on RTS group movement", "muster");
  app.set_version_flag("--version", "muster " MUSTER_VERSION);
  CLI11_PARSE(app, argc, argv);
}
