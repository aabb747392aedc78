#include "engines/zero_sum/defence.h"

namespace twostage::zero_sum {
namespace {

SparseVector nonzeros_times(SparseVector entries, double factor) {
  std::erase_if(entries, [](const Entry& entry) { return entry.value == 0; });
  for (Entry& entry : entries) entry.value *= factor;
  return entries;
}

}  // namespace

Interval Link::limits() const {
  Interval range{limit, limit};
  for (const Entry& entry : leader) (entry.value > 0 ? range.lower : range.upper) -= entry.value;
  return range;
}

Defence::Defence(const Stage& stage) : own{stage.columns(), {}} {
  for (const StageRow& row : stage.follower_rows()) {
    if (nonzeros_times(row.leader, 1).empty()) {
      own.add_row({nonzeros_times(row.follower, 1), row.lower, row.upper});
      continue;
    }
    for (const double sign : {1.0, -1.0}) {
      const double limit = sign > 0 ? row.upper : -row.lower;
      if (limit < kInfinity)
        links.push_back({nonzeros_times(row.leader, sign), nonzeros_times(row.follower, sign), limit});
    }
  }
}

}  // namespace twostage::zero_sum
