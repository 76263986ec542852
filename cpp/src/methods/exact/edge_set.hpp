// A set of edges, by their names.
#pragma once

#include <cstdint>
#include <utility>
#include <vector>

namespace metamerism::detail {

// A hash set with linear probing. Names are random already, and 0 marks an empty slot.
class EdgeSet {
 public:
  [[nodiscard]] bool empty() const { return count_ == 0; }
  [[nodiscard]] bool contains(std::uint64_t name) const { return slots_[find(name)] != 0; }

  // Adds the edge and returns true, or removes it if it was there.
  bool toggle(std::uint64_t name) {
    const std::size_t slot = find(name);
    if (slots_[slot] != 0) {
      erase(slot);
      return false;
    }
    slots_[slot] = name | 1U;
    if (++count_ * kSlotsPerEdge > slots_.size()) grow();
    return true;
  }

 private:
  static constexpr std::size_t kSlotsPerEdge = 8;  // so that a look-up seldom needs a second probe
  static constexpr std::size_t kFirstSlots = 64;   // a power of two

  [[nodiscard]] std::size_t wrap(std::size_t slot) const { return slot & (slots_.size() - 1); }
  [[nodiscard]] std::size_t home(std::uint64_t name) const { return wrap(name >> 1U); }

  [[nodiscard]] std::size_t find(std::uint64_t name) const {
    std::size_t slot = home(name);
    while (slots_[slot] != 0 && slots_[slot] != (name | 1U)) slot = wrap(slot + 1);
    return slot;
  }

  // Moves back each later entry that would otherwise be cut off from its home.
  void erase(std::size_t hole) {
    for (std::size_t slot = wrap(hole + 1); slots_[slot] != 0; slot = wrap(slot + 1)) {
      if (wrap(slot - home(slots_[slot])) >= wrap(slot - hole)) {
        slots_[hole] = slots_[slot];
        hole = slot;
      }
    }
    slots_[hole] = 0;
    --count_;
  }

  void grow() {
    for (const std::uint64_t name :
         std::exchange(slots_, std::vector<std::uint64_t>(2 * slots_.size()))) {
      if (name != 0) slots_[find(name)] = name;
    }
  }

  std::vector<std::uint64_t> slots_ = std::vector<std::uint64_t>(kFirstSlots);
  std::size_t count_ = 0;
};

}  // namespace metamerism::detail
