#pragma once

#include <cmath>

namespace muster {

/// A point or direction in cells; x grows to the right and y downward.
/// Plain data with its arithmetic spelled out, so that every processor rounds it alike.
struct Vec2 {
  double x = 0;
  double y = 0;

  friend constexpr bool operator==(Vec2, Vec2) = default;
  friend constexpr Vec2 operator+(Vec2 a, Vec2 b) { return {a.x + b.x, a.y + b.y}; }
  friend constexpr Vec2 operator-(Vec2 a, Vec2 b) { return {a.x - b.x, a.y - b.y}; }
  friend constexpr Vec2 operator-(Vec2 a) { return {-a.x, -a.y}; }
  friend constexpr Vec2 operator*(Vec2 a, double k) { return {a.x * k, a.y * k}; }
  friend constexpr Vec2 operator*(double k, Vec2 a) { return a * k; }
  friend constexpr Vec2 operator/(Vec2 a, double k) { return {a.x / k, a.y / k}; }
  constexpr Vec2& operator+=(Vec2 other) { return *this = *this + other; }
  constexpr Vec2& operator-=(Vec2 other) { return *this = *this - other; }
};

struct Rect {
  double x = 0;
  double y = 0;
  double width = 0;
  double height = 0;

  friend constexpr bool operator==(const Rect&, const Rect&) = default;
};

constexpr double square(double value) { return value * value; }
constexpr double dot(Vec2 a, Vec2 b) { return a.x * b.x + a.y * b.y; }
constexpr double cross(Vec2 a, Vec2 b) { return a.x * b.y - a.y * b.x; }
constexpr double length_squared(Vec2 a) { return dot(a, a); }
inline double length(Vec2 a) { return std::sqrt(length_squared(a)); }
inline double distance(Vec2 a, Vec2 b) { return length(a - b); }

/// The right-hand side of someone who faces `forward`.
constexpr Vec2 right_of(Vec2 forward) { return {-forward.y, forward.x}; }

/// Length 1, or zero for zero.
inline Vec2 normalized(Vec2 a) {
  const double size = length(a);
  return size > 0 ? a / size : Vec2{};
}

inline Vec2 limited(Vec2 a, double max_length) {
  return length_squared(a) > square(max_length) ? a * (max_length / length(a)) : a;
}

}  // namespace muster
