#include "search/cut_rows.h"

#include <unordered_map>
#include <unordered_set>

namespace twostage {

void CutRows::load(std::shared_ptr<const Cut> cut) {
  lp_.add_row(cut->row);
  loaded_.push_back({std::move(cut)});
}

template <typename Predicate>
void CutRows::unload_if(Predicate unwanted) {
  std::vector<int> rows;
  for (std::size_t k = 0; k < loaded_.size(); ++k) {
    if (!unwanted(loaded_[k])) continue;
    rows.push_back(model_rows_ + static_cast<int>(k));
    loaded_[k].cut.reset();
  }
  if (rows.empty()) return;
  lp_.remove_rows(rows);
  std::erase_if(loaded_, [](const Loaded& loaded) { return !loaded.cut; });
}

void CutRows::add(Cut cut) {
  load(std::make_shared<const Cut>(std::move(cut)));
  const std::shared_ptr<const Cut>& added = loaded_.back().cut;
  if (added->kind != Cut::Kind::Global) return;
  double square = 0;
  for (const Entry& entry : added->row.entries) square += entry.value * entry.value;
  pool_.push_back({added, square > 0 ? std::sqrt(square) : 1});
}

bool CutRows::recall(bool thorough) {
  constexpr int kDormantAfter = 100;
  constexpr std::size_t kMostRecalled = 50;
  std::vector<Entry> violated;
  const std::span<const double> point = lp_.values();
  for (int k = 0; k < std::ssize(pool_); ++k) {
    Pooled& pooled = pool_[k];
    if (pooled.idle > kDormantAfter && !thorough) continue;
    ++pooled.idle;
    const Row& row = pooled.cut->row;
    const double activity = dot(row.entries, point);
    const double violation = std::max(row.lower - activity, activity - row.upper);
    work_ += std::ssize(row.entries);
    if (violation > 0 && !holds(row, point)) violated.push_back({k, violation / pooled.norm});
  }
  if (violated.empty()) return false;
  std::unordered_set<const Cut*> present;
  for (const Loaded& loaded : loaded_) present.insert(loaded.cut.get());
  std::erase_if(violated, [&](const Entry& entry) { return present.contains(pool_[entry.index].cut.get()); });
  std::ranges::stable_sort(violated, std::greater(), &Entry::value);
  violated.resize(std::min(violated.size(), std::max(kMostRecalled, violated.size() / 4)));
  for (const Entry& entry : violated) {
    pool_[entry.index].idle = 0;
    load(pool_[entry.index].cut);
  }
  return !violated.empty();
}

void CutRows::age(int patience) {
  if (loaded_.empty()) return;
  const Basis& basis = lp_.basis();
  bool due = false;
  for (std::size_t k = 0; k < loaded_.size(); ++k) {
    const bool idle = basis[variable(k)] == Position::Basic && loaded_[k].cut->kind != Cut::Kind::Branching;
    loaded_[k].age = idle ? loaded_[k].age + 1 : 0;
    due |= loaded_[k].age > patience;
  }
  // Removal has a fixed cost, so the cuts that are halfway there go too.
  if (due) unload_if([&](const Loaded& loaded) { return 2 * loaded.age > patience; });
}

std::shared_ptr<const WarmStart> CutRows::save(bool with_basis) const {
  if (!with_basis && loaded_.empty()) {
    static const WarmStart bare;
    return {std::shared_ptr<void>(), &bare};
  }
  auto start = std::make_shared<WarmStart>();
  const Basis& basis = lp_.basis();
  if (with_basis) start->basis.assign(basis.begin(), basis.begin() + variable(0));
  for (std::size_t k = 0; k < loaded_.size(); ++k) {
    const Cut::Kind kind = loaded_[k].cut->kind;
    const Position position = basis[variable(k)];
    if (kind == Cut::Kind::Branching ||
        (position != Position::Basic && (with_basis || kind == Cut::Kind::Local))) {
      start->cuts.push_back({loaded_[k].cut, position});
    }
  }
  return start;
}

void CutRows::restore(const WarmStart& start) {
  std::unordered_map<const Cut*, Position> wanted;
  for (const auto& [cut, position] : start.cuts) wanted.emplace(cut.get(), position);
  unload_if([&](const Loaded& loaded) {
    return loaded.cut->kind != Cut::Kind::Global && !wanted.contains(loaded.cut.get());
  });
  basis_ = start.basis;
  for (const Loaded& loaded : loaded_) {
    const auto held = wanted.extract(loaded.cut.get());
    basis_.push_back(held ? held.mapped() : Position::Basic);
  }
  for (const auto& [cut, position] : start.cuts) {
    if (!wanted.contains(cut.get())) continue;
    load(cut);
    basis_.push_back(position);
  }
  if (!start.basis.empty()) lp_.set_basis(basis_);
  work_ += 100 * std::ssize(start.cuts);
}

void CutRows::clear() {
  unload_if([](const Loaded&) { return true; });
  pool_.clear();
}

}  // namespace twostage
