#pragma once

#include "muster/base/vec2.hpp"

// Trigonometry in degrees from + - * / and sqrt alone: the C library's differs between platforms in the last bit.
namespace muster {

/// (cos, sin): 0 is along +x and 90 along +y. Exact at multiples of 90.
Vec2 direction_of(double degrees);

/// The angle of `direction` in (-180, 180]; 0 for the zero vector.
double degrees_of(Vec2 direction);

/// The same angle in (-180, 180].
double wrap_degrees(double degrees);

}  // namespace muster
