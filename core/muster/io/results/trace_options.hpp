#pragma once

namespace muster {

struct TraceOptions {
  int every = 0;       ///< Positions are kept for every such tick, and the last; 0 for no trace.
  bool field = false;  ///< Whether to write the first flow field.

  friend bool operator==(TraceOptions, TraceOptions) = default;
};

}  // namespace muster
