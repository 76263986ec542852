#pragma once

#include <optional>

#include "problem/oracle.hpp"

namespace metamerism::detail {

// Refines until upper - lower <= rtol * lower. With rtol = 0, until every vertex is found.
Shape adaptive(const Oracle& oracle, double rtol, const Context& context);

// The whole of a three-dimensional body, if it soon proves to have few vertices.
std::optional<Shape> simple_body(const Oracle& oracle, const Context& context);

}  // namespace metamerism::detail
