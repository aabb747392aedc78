// A bound on a block's gain from a reply that is mended as the attacks require. Global.
//
// Each side hands its room out to the literals that attack it, and to the items whose drop would load it. One
// that gets none *triggers* the side, and then all items that take room there are dropped, which may trigger
// more sides. If each triggered side then holds, what is left of the reply is open, whichever literals are
// set. So
//
//   gain(x) ≥ Σ_j gain_j·ŷ_j·max(0, 1 − the sum of the literals that drop item j).
//
// A literal that reaches a side which does not hold so is charged all that the gain can fall. For a follower
// that packs, this is the interdiction cut of Fischetti, Ljubić, Monaci and Sinnl (2019).
#pragma once

#include "engines/interdiction/gain_block.h"

namespace twostage::interdiction {

/// gain(x) ≥ constant + slopes·x.
struct GainBound {
  double constant = 0;
  std::vector<double> slopes;  ///< By leader column.

  void add(Literal literal, double slope) {
    slopes[literal.column] += literal.value ? slope : -slope;
    if (!literal.value) constant += slope;
  }
  double at(std::span<const double> point) const {
    return constant + dot(slopes, point.first(slopes.size()));
  }
};

struct MendedReply {
  /// An item that some literals drop.
  struct Piece {
    double gain = 0;
    std::vector<Literal> droppers;
  };

  double lasting_gain = 0;  ///< Whatever is dropped.
  std::vector<Piece> pieces;
  std::vector<Literal> fatal;  ///< Those that it cannot be mended for.
  double fatal_loss = 0;

  /// False where a fatal literal can make the gain fall without end.
  bool is_finite() const { return fatal.empty() || fatal_loss != kInfinity; }
  /// The bound's value at a point, which may be fractional.
  double at(std::span<const double> point) const;
  /// The linear bound that has that value there.
  GainBound tangent(std::span<const double> point, int leader_columns) const;
};

/// `reply` counts from rest, and meets the sides under their loosest tenders. The literals that are largest
/// at `point` get room first, so the bound is exact at a decision that leaves the reply open. Adds to `work`.
MendedReply mend(const GainBlock& block, std::span<const double> reply, std::span<const double> point,
                 long& work);

struct Mendability {
  int literals = 0;
  /// Those that every reply can be mended for, by dropping one item a side or a small part of all.
  int harmless = 0;
};
Mendability mendability(const GainBlock& block);

}  // namespace twostage::interdiction
