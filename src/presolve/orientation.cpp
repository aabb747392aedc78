// Chooses between a bounded column and its complement. Engines look for structure in the usual form, where
// the leader forces a column to 0 and a tight row has positive coefficients. Each row of the column's own
// level votes; the most telling kind of row decides, and the column is complemented only if all of that kind
// agree.
#include "presolve/reductions.h"

namespace twostage::reduction {
namespace {

/// The more telling come later.
enum class Evidence { None, Packing, Conflict, Cardinality, Link };

struct Vote {
  Evidence evidence = Evidence::None;
  bool complement = false;
};

/// What the side sign·entries ≤ limit says of its columns.
Evidence evidence_of(const Workspace& work, const Constraint& row, double sign) {
  constexpr double kTightShare = 1.0 / 3;
  const double room = row.limit(sign) + work.reach(row.entries, -sign).value();
  const auto& [first, coefficient] = row.entries.front();
  const double unit = std::abs(coefficient);
  const bool pair = row.entries.size() == 2;
  if (pair && row.follower && !work.columns[first].follower) {
    const bool forcing = work.columns[first].zero_one() && std::abs(room - unit) <= slack(unit);
    if (forcing) return Evidence::Link;
  }
  const bool counts = std::all_of(row.entries.begin(), row.entries.end(), [&](const Entry& entry) {
    return work.columns[entry.index].zero_one() && std::abs(entry.value) == unit;
  });
  if (counts && pair && room == unit && !row.equation()) return Evidence::Conflict;
  if (counts && !pair && room <= kTightShare * unit * std::ssize(row.entries)) return Evidence::Cardinality;
  return work.one_scenario() ? Evidence::Packing : Evidence::None;
}

void cast_votes(const Workspace& work, const Constraint& row, double sign, std::vector<Vote>& votes) {
  const Evidence evidence = evidence_of(work, row, sign);
  for (const auto& [j, value] : row.entries) {
    const Variable& column = work.columns[j];
    const bool eligible =
        evidence == Evidence::Link ? column.lower == 0 && column.upper < kInfinity : column.zero_one();
    if (!eligible || column.follower != row.follower || evidence < votes[j].evidence) continue;
    const bool others_agree = evidence > votes[j].evidence || votes[j].complement;
    votes[j] = {evidence, others_agree && sign * value < 0};
  }
}

}  // namespace

bool orient_columns(Workspace& work) {
  std::vector<Vote> votes(work.columns.size());
  for (const Constraint& row : work.rows) {
    if (row.removed || row.entries.empty() || row.random_entries || work.coupling(row)) continue;
    for (const double sign : {1.0, -1.0}) {
      if (row.limit(sign) < kInfinity) cast_votes(work, row, sign, votes);
    }
  }
  const long before = work.reductions();
  for (int j = 0; j < std::ssize(votes); ++j) {
    if (votes[j].evidence == Evidence::None || !votes[j].complement) continue;
    const bool done = work.transform(j, -1, work.columns[j].upper);
    if (done) work.count("complemented columns");
  }
  return work.reductions() > before;
}

}  // namespace twostage::reduction
