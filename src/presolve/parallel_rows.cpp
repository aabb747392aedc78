// Rows that are multiples of each other. A follower's row may stand in for a leader's, but not the other way
// round: the follower does not heed the leader's rows.
#include "presolve/decimal.h"
#include "presolve/reductions.h"
#include "util/hash.h"

namespace twostage::reduction {
namespace {

std::uint64_t hash_up_to_scale(const SparseVector& entries) {
  std::uint64_t hash = 0;
  for (const auto& [j, value] : entries)
    hash = hash_combine(hash + j, std::bit_cast<std::uint32_t>(static_cast<float>(value / entries[0].value)));
  return hash;
}

bool are_parallel(const SparseVector& left, const SparseVector& right) {
  return std::equal(left.begin(), left.end(), right.begin(), right.end(),
                    [&](const Entry& a, const Entry& b) {
                      return a.index == b.index &&
                             exact_product(a.value, right[0].value) == exact_product(b.value, left[0].value);
                    });
}

/// The upper limit on sign·(row / its first coefficient), multiplied by the first coefficients' sizes in
/// `row` and in `other`: in the core, with the index −1, and in each outcome that changes it.
SparseVector limits_of(const Constraint& row, double sign, const Constraint& other) {
  const double own_sign = row.entries[0].value > 0 ? sign : -sign;
  const double factor = std::abs(other.entries[0].value);
  SparseVector limits{{-1, exact_product(row.limit(own_sign), factor)}};
  for (const auto& [outcome, change] : row.versions) {
    if ((change->kind == Change::Kind::RowUpper) == (own_sign > 0))
      limits.push_back({outcome, exact_product(own_sign * change->value, factor)});
  }
  return limits;
}

template <typename Relation>
bool in_every_scenario(const SparseVector& left, const SparseVector& right, Relation relation) {
  return std::equal(
      left.begin(), left.end(), right.begin(), right.end(),
      [&](const Entry& a, const Entry& b) { return a.index == b.index && relation(a.value, b.value); });
}

bool implies(const Constraint& strong, const Constraint& weak) {
  const auto side_is_implied = [&](double sign) {
    const SparseVector limits = limits_of(weak, sign, strong);
    const bool absent = limits.size() == 1 && limits[0].value == kInfinity;
    return absent || in_every_scenario(limits_of(strong, sign, weak), limits, std::less_equal());
  };
  return (strong.follower || !weak.follower) && side_is_implied(1) && side_is_implied(-1);
}

bool are_halves_of_equation(const Constraint& row, const Constraint& other) {
  const double sign = row.entries[0].value > 0 ? row.direction() : -row.direction();
  const auto opposite = [](double a, double b) { return a == -b; };
  return row.follower == other.follower && sign != 0 && other.direction() != 0 &&
         in_every_scenario(limits_of(row, sign, other), limits_of(other, -sign, row), opposite);
}

/// Gives `row` its missing side. The changes of `other`, which match its own one for one, are reused for
/// that.
void complete_equation(Constraint& row, const Constraint& other) {
  const bool had_upper = row.has_upper();
  row.lower = row.upper = had_upper ? row.upper : row.lower;
  row.random_lower = row.random_upper = row.random_sides();
  std::vector<Version> versions;
  for (std::size_t k = 0; k < row.versions.size(); ++k) {
    Change& twin = *other.versions[k].change;
    twin = *row.versions[k].change;
    twin.kind = had_upper ? Change::Kind::RowLower : Change::Kind::RowUpper;
    versions.insert(versions.end(), {row.versions[k], other.versions[k]});
  }
  row.versions = std::move(versions);
}

void merge_pair(Workspace& work, Constraint& first, Constraint& second) {
  if (first.removed || second.removed || !are_parallel(first.entries, second.entries)) return;
  if (implies(first, second)) {
    second.removed = true;
  } else if (implies(second, first)) {
    first.removed = true;
  } else if (are_halves_of_equation(first, second)) {
    complete_equation(first, second);
    second.removed = true;
  } else {
    return;
  }
  work.count("parallel rows");
}

}  // namespace

void merge_parallel_rows(Workspace& work) {
  constexpr std::size_t kMostPartners = 8;
  std::vector<std::pair<std::uint64_t, int>> keys;
  for (int i = 0; i < std::ssize(work.rows); ++i) {
    const Constraint& row = work.rows[i];
    if (!row.removed && !row.random_entries && !row.frozen() && !row.entries.empty())
      keys.emplace_back(hash_up_to_scale(row.entries), i);
  }
  std::sort(keys.begin(), keys.end());
  for (std::size_t a = 0; a < keys.size(); ++a) {
    const std::size_t end = std::min(keys.size(), a + 1 + kMostPartners);
    for (std::size_t b = a + 1; b < end && keys[b].first == keys[a].first; ++b)
      merge_pair(work, work.rows[keys[a].second], work.rows[keys[b].second]);
  }
}

}  // namespace twostage::reduction
