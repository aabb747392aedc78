// Tries every decision, beside a tree whose bound may be too weak to save that trouble.
//
// With a small share of the work it counts the decisions, and then tries some. That tells what the rest would
// cost. Once the tree has spent a fair part of that, the enumeration goes on alone. So a run takes at most
// about half as long again as the enumeration would.
#pragma once

#include <memory>

#include "engines/engine.h"
#include "engines/enumeration/stored_bases.h"

namespace twostage::enumeration {

Obstacle needs_bounded_integer_links(const Task& task);
inline const Technique kEnumeration{"enumeration", Technique::Kind::Search, needs_bounded_integer_links};

class Enumeration {
 public:
  /// It costs nothing before its first turn.
  explicit Enumeration(const Run& run);
  ~Enumeration();

  /// Takes the turns that are due once the tree has spent `tree_work`. Cheap enough for every node. True once
  /// no decision is left below the cutoff.
  bool keep_pace(long tree_work);
  /// Goes to the end at once, with the same result.
  bool finish();

 private:
  class Search;

  void take_turn();

  const Run& run_;
  std::optional<Oracle> own_oracle_;  ///< So that the tree's work does not count this search's.
  std::unique_ptr<Search> search_;
  bool running_;
  bool complete_ = false;
};

}  // namespace twostage::enumeration
