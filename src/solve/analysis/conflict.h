// Small certificates that a MILP has no point, or no floor.
#pragma once

#include "model/milp.h"
#include "util/stop.h"

namespace twostage::analysis {

struct Conflict {
  /// Infeasible where there is one, Optimal where the rows can be met, and otherwise Unknown.
  Outcome outcome = Outcome::Unknown;
  /// No point within the bounds meets them all. None can be spared, unless the work ran out.
  std::vector<int> rows;
};

/// All its answers together take about `work`, as Lp::work().
class CertificateSearch {
 public:
  enum class Integrality { Relaxed, Kept };

  CertificateSearch(const Stop& stop, long work) : stop_(stop), work_left_(work) {}

  /// Whether it is worth asking about a model of this many columns and nonzeros.
  bool affords(long size = 0) const;
  Conflict conflict(const Milp& milp, Integrality integrality);
  /// The columns that move along a ray of the relaxation on which the cost falls; none where none is found.
  std::vector<int> falling_ray(Milp milp);

 private:
  /// Where the relaxation is infeasible, the rows are those of its Farkas ray, and otherwise all of `rows`.
  Conflict test(const Milp& milp, const std::vector<int>& rows, Integrality integrality);

  const Stop& stop_;
  long work_left_;
};

}  // namespace twostage::analysis
