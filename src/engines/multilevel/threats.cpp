#include "engines/multilevel/threats.h"

namespace twostage::multilevel {
namespace {

/// What a row's activity gains when a binary column changes its value.
double flip_change(const Entry& entry, const Point& point) {
  return point[entry.index] == 0 ? entry.value : -entry.value;
}

void keep_all(const SparseVector& entries, ColumnSet& kept) {
  for (const Entry& entry : entries) put(kept, entry.index);
}

}  // namespace

ThreatRules::ThreatRules(const Hierarchy& hierarchy, int level)
    : columns_(hierarchy.columns()),
      end_column_(hierarchy.level(level).end_column),
      follower_(hierarchy.level(level + 1)),
      follower_links_(links_of(follower_.rows)),
      coupling_links_(links_of(hierarchy.level(level).rows)) {
  std::erase_if(coupling_links_, [&](const Link& link) { return !reaches(*link.row, end_column_); });
  for (int k = level + 2; k < hierarchy.depth(); ++k) {
    for (Link& link : links_of(hierarchy.level(k).rows)) deep_links_.push_back(std::move(link));
  }
}

std::vector<ThreatRules::Link> ThreatRules::links_of(const std::vector<Row>& rows) const {
  std::vector<Link> links;
  for (const Row& row : rows) {
    Link link{&row};
    std::copy_if(row.entries.rbegin(), row.entries.rend(), std::back_inserter(link.switches),
                 [&](const Entry& entry) { return is_switch(entry.index); });
    if (!link.switches.empty()) links.push_back(std::move(link));
  }
  return links;
}

/// A row's slack pays for as many changes as it can, those of the lowest level first.
void ThreatRules::keep_reply_feasible(const Point& point, ColumnSet& kept) const {
  for (const auto& [row, switches] : follower_links_) {
    const double activity = dot(row->entries, point);
    const double noise = tolerance::kEquality / tolerance::kFeasibility * row_tolerance(row->entries);
    double above = row->upper - activity + noise;
    double below = activity - row->lower + noise;
    for (const Entry& entry : switches) {
      if (contains(kept, entry.index)) continue;
      const double change = flip_change(entry, point);
      double& room = change > 0 ? above : below;
      if (std::abs(change) <= room) {
        room -= std::abs(change);
      } else {
        put(kept, entry.index);
      }
    }
  }
}

void ThreatRules::relax_nothing(const Point& point, ColumnSet& kept) const {
  for (const auto& [row, switches] : follower_links_) {
    for (const Entry& entry : switches) {
      if (std::isfinite(flip_change(entry, point) > 0 ? row->lower : row->upper)) put(kept, entry.index);
    }
  }
}

void ThreatRules::keep_coupling_rows(ColumnSet& kept) const {
  for (const Link& link : coupling_links_) keep_all(link.switches, kept);
}

/// Whether the bounds imply `row`, for any switches, once the follower has decided as in `point`.
bool ThreatRules::always_holds(const Row& row, const Point& point) const {
  Interval range{0, 0};
  for (const auto& [j, value] : row.entries) {
    const bool decided = j < follower_.end_column && !is_switch(j);
    const double at_lower = value * (decided ? point[j] : columns_[j].lower);
    const double at_upper = value * (decided ? point[j] : columns_[j].upper);
    range.lower += std::min(at_lower, at_upper);
    range.upper += std::max(at_lower, at_upper);
  }
  return range.lower >= row.lower && range.upper <= row.upper;
}

void ThreatRules::keep_lower_problem(const Point& point, ColumnSet& kept) const {
  for (const Link& link : deep_links_) {
    if (!always_holds(*link.row, point)) keep_all(link.switches, kept);
  }
}

void ThreatRules::keep_deep_linking(ColumnSet& kept) const {
  for (const Link& link : deep_links_) keep_all(link.switches, kept);
}

void ThreatRules::keep_linking(ColumnSet& kept) const {
  for (const Link& link : follower_links_) keep_all(link.switches, kept);
  keep_deep_linking(kept);
}

void ThreatPool::add(const ColumnSet& kept, const ColumnSet& moved, double cost) {
  for (std::size_t w = 0; w < words_; ++w) sets_.push_back(kept[w] & ~moved[w]);
  for (std::size_t w = 0; w < words_; ++w) sets_.push_back(kept[w] & moved[w]);
  costs_.push_back(cost);
}

void ThreatPool::drop_last() {
  sets_.resize(sets_.size() - 2 * words_);
  costs_.pop_back();
}

void ThreatPool::keep_latest(int count) {
  const int dropped = std::max(0, size() - count);
  sets_.erase(sets_.begin(), sets_.begin() + static_cast<long>(2 * words_) * dropped);
  costs_.erase(costs_.begin(), costs_.begin() + dropped);
}

}  // namespace twostage::multilevel
