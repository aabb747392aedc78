#include "engines/capacity/blocks.h"

#include <fmt/core.h>

#include <map>

#include "engines/stage_parts.h"
#include "model/links.h"

namespace twostage::capacity {
namespace {

constexpr long kMostReplies = 1 << 13;
constexpr long kMostSteps = 1 << 17;
constexpr long kMostStepsInAll = 1 << 26;

/// Gives each distinct tender a number.
class TenderIndex {
 public:
  explicit TenderIndex(std::vector<SparseVector>& tenders) : tenders_(tenders) {}

  /// The number of −leader / scale, which grows with the room that the side leaves.
  int find(const RowSide& side, double scale) {
    std::vector<std::pair<int, double>> key;
    for (const auto& [j, value] : side.leader) key.emplace_back(j, -value / scale);
    const auto [place, fresh] = numbers_.try_emplace(key, static_cast<int>(tenders_.size()));
    if (fresh) {
      tenders_.emplace_back();
      for (const auto& [j, value] : key) tenders_.back().push_back({j, value});
    }
    return place->second;
  }

 private:
  std::vector<SparseVector>& tenders_;
  std::map<std::vector<std::pair<int, double>>, int> numbers_;
};

/// Tries the values of a part's columns depth first, within what its rows without leader columns allow.
class ReplyLister {
 public:
  ReplyLister(const Problem& problem, const Stage& stage, const StagePart& part, TenderIndex& index)
      : probability_(problem.scenarios.probability(stage.scenario())), terms_(part.columns.size()) {
    block_.scenario = stage.scenario();
    for (const int j : part.columns) {
      const Column& column = stage.columns()[j];
      columns_.push_back({round_up(column.lower), round_down(column.upper), column.cost, true});
    }
    for (const int i : part.rows) {
      const StageRow& row = stage.all_rows()[i];
      const bool links = std::ranges::any_of(row.leader, [](const Entry& entry) { return entry.value != 0; });
      add_row(row, part, links);
      if (!links) continue;
      for (const RowSide& side : sides_of({&row, 1}, problem.core.columns)) add_need(side, index);
    }
  }

  /// Nothing where the replies are too many.
  const ListedBlock* list() {
    if (!std::ranges::all_of(rows_, &Range::possible)) return &block_;
    const bool complete = descend(0, 0);
    return complete ? &block_ : nullptr;
  }

  long steps() const { return steps_; }

 private:
  /// The activities that a row can still have, and those that it may.
  struct Range {
    double least = 0;
    double most = 0;
    double lower = -kInfinity;
    double upper = kInfinity;

    bool possible() const { return least <= upper && most >= lower; }
  };
  /// The need on tender number `place` is at least (activity − side) / divisor.
  struct Need {
    int row = 0;
    int place = 0;
    double side = 0;
    double divisor = 1;
  };

  void add_row(const StageRow& row, const StagePart& part, bool links) {
    const int number = static_cast<int>(rows_.size());
    Range range;
    if (!links)
      range = {0, 0, row.lower - row_tolerance(row.follower), row.upper + row_tolerance(row.follower)};
    for (const auto& [j, value] : row.follower) {
      if (value == 0) continue;
      const auto k = std::lower_bound(part.columns.begin(), part.columns.end(), j) - part.columns.begin();
      terms_[k].push_back({number, value});
      range.least += std::min(value * columns_[k].lower, value * columns_[k].upper);
      range.most += std::max(value * columns_[k].lower, value * columns_[k].upper);
    }
    rows_.push_back(range);
  }

  /// For a side of the last row.
  void add_need(const RowSide& side, TenderIndex& index) {
    if (std::isinf(side.limit)) return;
    double scale = 0;
    for (const Entry& entry : side.leader) scale = std::max(scale, std::abs(entry.value));
    const int tender = index.find(side, scale);
    auto place = std::ranges::find(block_.tenders, tender);
    if (place == block_.tenders.end()) place = block_.tenders.insert(place, tender);
    needs_.push_back({static_cast<int>(rows_.size()) - 1, static_cast<int>(place - block_.tenders.begin()),
                      side.sign * side.limit, side.sign * scale});
  }

  bool descend(std::size_t k, double cost) {
    if (k == columns_.size()) return record(cost);
    const Column& column = columns_[k];
    const std::size_t mark = trail_.size();
    for (const Entry& term : terms_[k]) trail_.push_back(rows_[term.index]);
    for (long step = 0; step <= column.upper - column.lower; ++step) {
      ++steps_;
      if (steps_ > kMostSteps) return false;
      const double value = column.lower + static_cast<double>(step);
      bool possible = true;
      for (std::size_t t = 0; t < terms_[k].size(); ++t) {
        const auto [i, factor] = terms_[k][t];
        rows_[i].least =
            trail_[mark + t].least + factor * (value - (factor > 0 ? column.lower : column.upper));
        rows_[i].most = trail_[mark + t].most + factor * (value - (factor > 0 ? column.upper : column.lower));
        possible = possible && rows_[i].possible();
      }
      if (!possible) continue;
      const bool complete = descend(k + 1, cost + column.cost * value);
      if (!complete) return false;
    }
    for (std::size_t t = 0; t < terms_[k].size(); ++t) rows_[terms_[k][t].index] = trail_[mark + t];
    trail_.resize(mark);
    return true;
  }

  bool record(double cost) {
    const std::size_t first = block_.needs.size();
    block_.costs.push_back(probability_ * cost);
    block_.needs.resize(first + block_.tenders.size(), -kInfinity);
    for (const Need& need : needs_) {
      double& slot = block_.needs[first + need.place];
      slot = std::max(slot, (rows_[need.row].least - need.side) / need.divisor);
    }
    return std::ssize(block_.costs) <= kMostReplies;
  }

  double probability_;
  std::vector<Column> columns_;
  std::vector<SparseVector> terms_;  ///< By column, in each row.
  std::vector<Range> rows_;
  std::vector<Range> trail_;
  std::vector<Need> needs_;
  long steps_ = 0;
  ListedBlock block_;
};

}  // namespace

std::optional<std::string> list_blocks(const Problem& problem, std::vector<SparseVector>& tenders,
                                       const std::function<bool(const ListedBlock&)>& visit) {
  constexpr std::size_t kMostColumns = 1000;  // the depth of the recursion
  TenderIndex index(tenders);
  Stage stage(problem);
  long steps = 0;
  for (int s = 0; s < problem.scenario_count(); ++s) {
    stage.select(s);
    for (const StagePart& part : split_stage(stage, PartsOf::ThisScenario)) {
      const bool finite = std::ranges::all_of(part.columns, [&](int j) {
        return stage.columns()[j].upper - stage.columns()[j].lower < kMostSteps;
      });
      ReplyLister lister(problem, stage, part, index);
      const ListedBlock* block = finite && part.columns.size() <= kMostColumns ? lister.list() : nullptr;
      if (block == nullptr) {
        return fmt::format(
            "the block of the second stage that holds the column {} has too many replies to list",
            problem.column_names[problem.leader_columns + part.columns.front()]);
      }
      steps += lister.steps();
      if (steps > kMostStepsInAll) return "the scenarios have too many replies to list";
      const bool goes_on = visit(*block);
      if (!goes_on) return {};
    }
  }
  return {};
}

}  // namespace twostage::capacity
