// Where only sides and bounds are random, a period's cost is convex in its outcome. So the mean of a group of
// outcomes costs no more than they do on average (Jensen), and a cut from the groups' means holds for the
// outcomes themselves, under any risk measure that depends on the distribution of the cost alone. Source:
// Siddig and Song (2022).
#pragma once

#include "model/technique.h"
#include "solve/horizon/period.h"

namespace twostage::horizon {

inline const Technique kCoarsePasses{"coarse-passes", Technique::Kind::Bound};

/// With groups of like outcomes merged into their means. It stays as it is where that would not be a
/// relaxation.
PeriodModel with_coarse_outcomes(PeriodModel model);

/// A *coarse* pass goes back over the groups. Such passes come in rounds, after each of which a *true* pass
/// shows whether they still raise the cuts faster than true ones would.
class CoarsePasses {
 public:
  /// As for Periods.
  CoarsePasses(std::span<const PeriodModel> models, std::span<const benders::CostModel> futures,
               const Options& options, const Stop& stop);

  /// The groups; null where the next pass is a true one.
  Periods* next() { return periods_ && passes_ < round_ ? &*periods_ : nullptr; }
  /// `rise` is how far the last pass, of either kind, has raised the cuts at its states.
  void record(double rise);

 private:
  std::optional<Periods> periods_;
  long round_ = 0;   ///< Its length.
  long passes_ = 0;  ///< Of this round.
  double late_rise_ = 0;
};

}  // namespace twostage::horizon
