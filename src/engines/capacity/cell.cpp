#include "engines/capacity/cell.h"

#include <utility>

namespace twostage::capacity {
namespace {

bool meets(const Levels& levels, const Levels& needs) {
  bool all = true;
  for (int k = 0; k < kMostTenders; ++k) all &= needs[k] <= levels[k];
  return all;
}

template <typename Visit>
void for_each_block(std::span<const Option> options, Visit visit) {
  for (std::size_t begin = 0, end = 0; begin < options.size(); begin = end) {
    while (end < options.size() && options[end].block == options[begin].block) ++end;
    visit(options.subspan(begin, end - begin));
  }
}

/// Finds one block's f_k and takes it off `excess`. Adds to drops[z − lower] what f_k falls by at level z.
/// Returns the least level at which the block has an option.
int take_steps(std::span<const Option> block, int k, int lower, std::span<double> excess,
               std::span<double> drops) {
  double previous = 0;
  for (int above = std::numeric_limits<int>::max();;) {
    double least = kInfinity;
    int level = above;
    for (std::size_t o = 0; o < block.size(); ++o) {
      const int need = block[o].needs[k];
      if (need < above && (excess[o] < least || (excess[o] == least && need < level))) {
        least = excess[o];
        level = need;
      }
    }
    if (level == above) return above;
    if (least > previous) {
      drops[above - lower] += least - previous;
      for (std::size_t o = 0; o < block.size(); ++o) {
        if (block[o].needs[k] >= level && block[o].needs[k] < above) excess[o] -= least;
      }
    }
    if (level == lower) return lower;
    previous = least;
    above = level;
  }
}

}  // namespace

Cell::Cell(const Group& group, const Box& box, std::span<const Option> options, double constant)
    : box_(box), constant_(constant) {
  for_each_block(options, [&](std::span<const Option> block) { add_block(block); });
  floor_ = constant_;
  if (constant_ == kInfinity) options_.clear();
  options_.shrink_to_fit();
  find_steps(group.size());
  choose_split(group.size());
}

void Cell::add_block(std::span<const Option> options) {
  constexpr std::ptrdiff_t kCompared = 16;  // keeps the search for a better option linear
  const std::ptrdiff_t first = std::ssize(options_);
  for (Option option : options) {
    if (!meets(box_.upper, option.needs)) continue;
    for (int k = 0; k < kMostTenders; ++k) option.needs[k] = std::max(option.needs[k], box_.lower[k]);
    const bool always = option.needs == box_.lower;
    if (always && std::ssize(options_) == first) {
      constant_ += option.cost;
      return;
    }
    const auto beats = [&](const Option& other) { return meets(option.needs, other.needs); };
    if (std::any_of(options_.begin() + std::max(first, std::ssize(options_) - kCompared), options_.end(),
                    beats))
      continue;
    options_.push_back(option);
    if (always) return;
  }
  if (std::ssize(options_) == first) constant_ = kInfinity;
}

void Cell::find_steps(int tenders) {
  std::array<std::vector<double>, kMostTenders> drops;
  for (int k = 0; k < tenders; ++k) drops[k].resize(box_.upper[k] - box_.lower[k] + 1);
  Levels least = box_.lower;
  std::vector<double> excess;
  for_each_block(options_, [&](std::span<const Option> block) {
    floor_ += block.front().cost;
    excess.clear();
    for (const Option& option : block) excess.push_back(option.cost - block.front().cost);
    for (int k = 0; k < tenders; ++k)
      least[k] = std::max(least[k], take_steps(block, k, box_.lower[k], excess, drops[k]));
  });
  for (int k = 0; k < tenders; ++k) {
    double cost = 0;
    for (int level = box_.upper[k]; level >= least[k]; --level) {
      const double drop = drops[k][level - box_.lower[k]];
      if (drop > 0 || level == least[k]) steps_[k].push_back({level, cost});
      cost += drop;
    }
    std::reverse(steps_[k].begin(), steps_[k].end());
  }
}

/// Halves the needs of the blocks in which several tenders decide, on the tender that has most of them.
void Cell::choose_split(int tenders) {
  std::array<std::vector<int>, kMostTenders> needs;
  for_each_block(options_, [&](std::span<const Option> block) {
    int deciding = 0;
    Levels sizes{};
    for (int k = 0; k < tenders; ++k) {
      sizes[k] = static_cast<int>(needs[k].size());
      for (const Option& option : block) {
        if (option.needs[k] > box_.lower[k]) needs[k].push_back(option.needs[k]);
      }
      deciding += std::ssize(needs[k]) > sizes[k] ? 1 : 0;
    }
    for (int k = 0; k < tenders && deciding < 2; ++k) needs[k].resize(sizes[k]);
  });
  const auto most = std::ranges::max_element(needs, {}, [](const auto& own) { return own.size(); });
  if (most->empty()) return;
  const auto median = most->begin() + std::ssize(*most) / 2;
  std::nth_element(most->begin(), median, most->end());
  split_tender_ = static_cast<int>(most - needs.begin());
  split_level_ = *median;
}

Point Cell::minimise(const Group& group, const Prices& prices, const Box& box) const {
  Point point{{}, floor_};
  for (int k = 0; k < group.size(); ++k) {
    const int lower = std::max(box.lower[k], steps_[k].front().level);
    const int upper = std::min(box.upper[k], box_.upper[k]);
    if (lower > upper) return {};
    auto step = std::partition_point(steps_[k].begin(), steps_[k].end(),
                                     [&](const Step& s) { return s.level <= lower; });
    double least = step[-1].cost + prices[k] * group.levels[k][lower];
    point.levels[k] = lower;
    for (; step != steps_[k].end() && step->level <= upper; ++step) {
      const double priced = step->cost + prices[k] * group.levels[k][step->level];
      if (priced >= least) continue;
      least = priced;
      point.levels[k] = step->level;
    }
    point.cost += least;
  }
  return point;
}

double Cell::cost(const Levels& levels) const {
  double sum = constant_;
  for_each_block(options_, [&](std::span<const Option> block) {
    const auto chosen =
        std::ranges::find_if(block, [&](const Option& option) { return meets(levels, option.needs); });
    sum += chosen == block.end() ? kInfinity : chosen->cost;
  });
  return sum;
}

std::pair<Cell, Cell> Cell::split(const Group& group) {
  Box below = box_;
  Box above = box_;
  below.upper[split_tender_] = split_level_ - 1;
  above.lower[split_tender_] = split_level_;
  const std::vector<Option> options = std::exchange(options_, {});
  return {Cell(group, below, options, constant_), Cell(group, above, options, constant_)};
}

}  // namespace twostage::capacity
