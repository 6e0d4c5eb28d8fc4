#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "muster/marching/anchor_route.hpp"

namespace muster {

/// From least to greatest.
struct Stretch {
  double from = 0;
  double to = 0;

  double size() const { return to - from; }
  void include(double value) { *this = {std::min(from, value), std::max(to, value)}; }
};

/// The ground along an anchor's route, for ranks that follow it. It runs straight on beyond both ends, as far as
/// the ranks need and there is ground. Its verges keep clear of large obstacles and draw in gradually before them, like
/// a funnel.
class Road {
 public:
  /// For a formation whose slots lie within `reach` of its anchor, and `ranks` ahead of it. `route` must outlive it.
  Road(const AnchorRoute& route, Stretch ranks, double reach);

  /// The places that there are.
  Stretch extent() const { return {first_, along_of(sections_.size() - 1)}; }
  Vec2 centre(double along) const;
  /// In degrees, and not wrapped.
  double heading(double along) const { return section_at(along).heading; }
  /// Where the file at `right` runs, in a formation whose files span `files`. The formation shifts sideways to keep
  /// within the verges, and if it `narrows`, closes up where that is not enough.
  Vec2 place(double along, double right, Stretch files, bool narrows) const;

  /// The least distance between the verges.
  double width(Stretch stretch) const;
  bool straight(Stretch stretch) const;

 private:
  struct Section {
    double heading = 0;
    double left = 0;  ///< From the centre to the verge.
    double right = 0;
  };

  double along_of(std::size_t section) const;
  std::span<const Section> sections_in(Stretch stretch) const;
  Section section_at(double along) const;

  const AnchorRoute& route_;
  Vec2 way_in_;
  Vec2 way_out_;
  double first_ = 0;
  std::vector<Section> sections_;
};

}  // namespace muster
