#include <algorithm>
#include <map>
#include <numeric>

#include "muster/world/map_generator.hpp"

namespace muster {
namespace {

constexpr Tile kRock = Tile::of_weight(kWallWeight);

/// Value noise from -1 to 1, with features about `pitch` cells apart.
double smooth_noise(std::uint64_t salt, Cell cell, int pitch) {
  const auto height = [&](int x, int y) {
    return Random(salt + (static_cast<std::uint64_t>(y) << 32) + x).uniform(-1, 1);
  };
  const auto blend = [pitch](double from, double to, int at) {
    const double t = static_cast<double>(at % pitch) / pitch;
    return from + (to - from) * t * t * (3 - 2 * t);
  };
  const auto along_row = [&](int row) {
    return blend(height(cell.x / pitch, row), height(cell.x / pitch + 1, row), cell.x);
  };
  return blend(along_row(cell.y / pitch), along_row(cell.y / pitch + 1), cell.y);
}

/// Districts are the cells of a jittered Voronoi diagram, with borders bent by noise.
class Highlands {
 public:
  Highlands(Grid& grid, const GeneratorConfig& config, Random& random)
      : grid_(grid),
        config_(config),
        random_(random),
        across_(std::max(1, (grid.width() + config.plateau_size / 2) / config.plateau_size)),
        down_(std::max(1, (grid.height() + config.plateau_size / 2) / config.plateau_size)),
        kept_clear_(grid.width(), grid.height()) {}

  void draw() {
    lay_districts();
    raise_borders();
    open_passes();
    scatter_clutter();
  }

 private:
  struct District {
    Vec2 site;
    int level = 0;
    bool lake = false;
  };
  struct Border {
    std::vector<Cell> cells;
    double thickness = 0;  ///< Of its cliff or ridge; 0 where the ground runs on.
  };

  void lay_districts() {
    for (int y = 0; y < down_; ++y) {
      for (int x = 0; x < across_; ++x) {
        const Vec2 site = {(x + random_.uniform(0.15, 0.85)) * grid_.width() / across_,
                           (y + random_.uniform(0.15, 0.85)) * grid_.height() / down_};
        // Lakes keep apart, so that they cut no land off.
        districts_.push_back({site, random_.below(3), x % 2 == 1 && y % 2 == 1 && random_.below(3) == 0});
      }
    }
    const std::uint64_t salt = random_.bits();
    std::vector<int> row(grid_.width());
    for (int y = 0; y < grid_.height(); ++y) {
      for (int x = 0; x < grid_.width(); ++x) {
        const int own = district_at({x, y}, salt);
        for (const int other : {x > 0 ? row[x - 1] : own, y > 0 ? row[x] : own}) {
          if (other != own) borders_[std::minmax(own, other)].cells.push_back({x, y});
        }
        row[x] = own;
        if (districts_[own].lake) grid_.set({x, y}, {Surface::water, 1});
      }
    }
  }

  int district_at(Cell cell, std::uint64_t salt) const {
    const int size = config_.plateau_size;
    const auto bend = [&](std::uint64_t axis) {
      return size * (0.14 * smooth_noise(mix_bits(salt + axis), cell, size / 2) +
                     0.04 * smooth_noise(mix_bits(salt + axis + 2), cell, size / 6));
    };
    const Vec2 point = centre_of(cell) + Vec2{bend(0), bend(1)};
    const Cell home = {cell.x * across_ / grid_.width(), cell.y * down_ / grid_.height()};
    int nearest = home.y * across_ + home.x;
    for (int y = std::max(home.y - 2, 0); y < std::min(home.y + 3, down_); ++y) {
      for (int x = std::max(home.x - 2, 0); x < std::min(home.x + 3, across_); ++x) {
        if (length_squared(districts_[y * across_ + x].site - point) < length_squared(districts_[nearest].site - point))
          nearest = y * across_ + x;
      }
    }
    return nearest;
  }

  /// Returns how many cells changed.
  template <class Allowed>
  static int paint_disc(Grid& grid, Vec2 centre, double radius, Tile tile, const Allowed& allowed) {
    int changed = 0;
    for (const Cell cell : grid.cells_under({centre.x - radius, centre.y - radius, 2 * radius, 2 * radius})) {
      if (length_squared(centre_of(cell) - centre) > square(radius) || grid.at(cell) == tile || !allowed(cell))
        continue;
      grid.set(cell, tile);
      ++changed;
    }
    return changed;
  }

  bool is_dry(Cell cell) const { return grid_.at(cell).surface != Surface::water; }
  bool is_shore(std::pair<int, int> sides) const {
    return districts_[sides.first].lake || districts_[sides.second].lake;
  }

  /// A cliff between levels, and now and then a thicker ridge within one.
  void raise_borders() {
    for (auto& [sides, border] : borders_) {
      const bool cliff = districts_[sides.first].level != districts_[sides.second].level;
      if (is_shore(sides) || (!cliff && random_.below(3) != 0)) continue;
      border.thickness = config_.wall_thickness + (cliff ? 1 : 4);
      for (const Cell cell : border.cells)
        paint_disc(grid_, centre_of(cell), border.thickness / 2, kRock, [&](Cell at) { return is_dry(at); });
    }
  }

  /// Ramps and chokes: Kruskal's spanning tree over the longest borders, and a share of the others.
  void open_passes() {
    std::vector<int> parent(districts_.size());
    std::iota(parent.begin(), parent.end(), 0);
    const auto root = [&](int district) {
      while (parent[district] != district) district = parent[district] = parent[parent[district]];
      return district;
    };
    std::vector<std::pair<int, int>> order;
    for (const auto& [sides, border] : borders_) {
      if (!is_shore(sides)) order.push_back(sides);
    }
    std::ranges::stable_sort(order, {}, [&](std::pair<int, int> sides) {
      return std::pair(borders_[sides].thickness > 0, -std::ssize(borders_[sides].cells));
    });
    for (const std::pair<int, int>& sides : order) {
      const Border& border = borders_[sides];
      const int one = root(sides.first);
      const int other = root(sides.second);
      parent[one] = other;
      // Maps for games offer a second way more often than mazes do.
      if (border.thickness > 0 && (one != other || random_.uniform() < 3 * config_.loops)) open_pass(sides, border);
    }
  }

  void open_pass(std::pair<int, int> sides, const Border& border) {
    const int count = static_cast<int>(border.cells.size());
    const Vec2 middle = centre_of(border.cells[count / 3 + random_.below(count / 3 + 1)]);
    const Vec2 between = districts_[sides.second].site - districts_[sides.first].site;
    const Vec2 way = between / length(between);
    const double radius = config_.passage_width * random_.uniform(0.55, 1.1);
    const int reach = static_cast<int>(2 * (border.thickness + 1));
    for (int step = -reach; step <= reach; ++step) {
      const Vec2 centre = middle + way * (0.5 * step);
      paint_disc(grid_, centre, radius, Tile{}, [&](Cell cell) { return is_dry(cell); });
      paint_disc(kept_clear_, centre, radius + 2, kRock, [](Cell) { return true; });
    }
  }

  /// Rocks and copses, each a few overlapping discs, until `density` is reached or no place is left.
  void scatter_clutter() {
    const int cells = grid_.width() * grid_.height();
    double wanted = config_.density * cells;
    for (int index = 0; index < cells; ++index)
      wanted -= grid_.at({index % grid_.width(), index / grid_.width()}) == kRock ? 1 : 0;
    const auto allowed = [&](Cell cell) { return is_dry(cell) && kept_clear_.at(cell) != kRock; };
    for (int tries = 0; wanted >= 1 && tries < cells; ++tries) {
      Vec2 centre = {random_.uniform(0, grid_.width()), random_.uniform(0, grid_.height())};
      const double radius = 0.7 + 0.25 * config_.feature_size * square(random_.uniform());
      for (int discs = 1 + random_.below(4); discs > 0; --discs) {
        wanted -= paint_disc(grid_, centre, radius, kRock, allowed);
        centre = centre + Vec2{random_.uniform(-radius, radius), random_.uniform(-radius, radius)};
      }
    }
  }

  Grid& grid_;
  const GeneratorConfig& config_;
  Random& random_;
  int across_;
  int down_;
  Grid kept_clear_;  ///< Rock marks the approaches of the passes.
  std::vector<District> districts_;
  std::map<std::pair<int, int>, Border> borders_;
};

}  // namespace

void draw_highlands(Grid& grid, const GeneratorConfig& config, Random& random) {
  Highlands(grid, config, random).draw();
}

}  // namespace muster
