#include "oracle/reply_pool.h"

namespace twostage {

ReplyPool::Match ReplyPool::best_for(const Milp& milp) const {
  Match best;
  for (const Member& member : members_) {
    if (member.value > best.value) continue;
    bool fits = true;
    bool was_looser = true;
    // One that only ties is of use just where it proves the optimum.
    const bool ties = member.value == best.value;
    for (int i = 0; fits && i < milp.row_count(); ++i) {
      const Row& row = milp.rows[i];
      // It fits the sides that it was found under, so round-off in its activity needs no tolerance.
      fits = std::max(member.activities[i], member.sides[i].lower) >= row.lower &&
             std::min(member.activities[i], member.sides[i].upper) <= row.upper;
      was_looser &= member.sides[i].lower <= row.lower && member.sides[i].upper >= row.upper;
      fits = fits && (was_looser || !ties);
    }
    if (fits) best = {member.point, member.value, was_looser};
    if (best.optimal) break;
  }
  return best;
}

void ReplyPool::add(const Milp& milp, const MilpResult& optimum) {
  constexpr std::size_t kMembers = 64;
  if (members_.size() < kMembers) members_.emplace_back();
  Member& member = members_[next_++ % kMembers];
  member.point = optimum.point;
  member.value = optimum.value;
  member.activities.clear();
  member.sides.clear();
  for (const Row& row : milp.rows) {
    member.activities.push_back(dot(row.entries, optimum.point));
    member.sides.push_back({row.lower, row.upper});
  }
}

void ReplyPool::clear() {
  members_.clear();
  next_ = 0;
}

}  // namespace twostage
