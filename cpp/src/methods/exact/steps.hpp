// What the walk does with facets. The kernels do it in double, several facets at a time, and
// whatever they leave in doubt is done again in more precision.
#pragma once

#include <span>

#include "methods/exact/frame.hpp"
#include "methods/exact/section.hpp"

namespace metamerism::detail {

// The most facets in one call.
constexpr std::size_t kFacetBatch = 8;

// The facet beyond each exit: turn the normal about the generators that stay free, until another
// one's u . g changes sign.
void cross_edges(const PerturbedGenerators& generators, std::span<const Exit> exits, Facet* out);

// The polygon in which the slice meets each facet, relative to the inside point.
void clip(const PerturbedGenerators& generators, std::span<const Facet> facets, Polygon* out);

// Of the two facets with these free generators, the one that faces along `outward`. `held`, if not
// null, receives a 1 at the wavelength of each generator that is held at 1.
Facet facet_of(const PerturbedGenerators& generators, const FreeSet& free, const Outward& outward,
               double* held);

}  // namespace metamerism::detail
