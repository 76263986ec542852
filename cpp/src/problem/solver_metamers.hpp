// The metamers of a narrowed set, by another LP solver than the built-in ones.
#pragma once

#include "problem/narrowed.hpp"

namespace metamerism::detail {

// Each answer is checked against the constraints, and `native` says how much its misses may matter.
// `solver` is borrowed, so that a body does not keep it, and must last for as long as there are
// calls to maximise.
std::shared_ptr<const Metamers> solver_metamers(std::shared_ptr<const Metamers> native,
                                                const Maximise& solver,
                                                const ScaledSystems& systems,
                                                std::shared_ptr<const Allowed> allowed,
                                                const Target& target);

}  // namespace metamerism::detail
