// Narrowed sets that can name their farthest reflectance along any normal in the joint channels.
#pragma once

#include "linprog/master/master.hpp"
#include "problem/narrowed.hpp"

namespace metamerism::detail {

class ColumnSet : public NarrowedSet {
 public:
  explicit ColumnSet(const ScaledSystems& systems) : q_(systems.q()), m_(systems.m()) {}

  [[nodiscard]] std::shared_ptr<const Metamers> metamers_of(const Target& target,
                                                            const Context& context) const override;

  // The joint colour with the largest product with `normal`. Writes its reflectance unless that is
  // null.
  virtual JointColour farthest(const JointColour& normal, double* reflectance) const = 0;

  [[nodiscard]] int q() const { return q_; }
  [[nodiscard]] int m() const { return m_; }

 private:
  int q_;
  int m_;
};

}  // namespace metamerism::detail
