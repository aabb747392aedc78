#include "engines/branch_and_cut/cuts/exchange.h"

namespace twostage::branch_and_cut {
namespace {

/// The cut must be violated by this much.
constexpr double kExchangeViolation = 0.05;

/// The columns nearest to 1, as many as the cut's violation allows, the farthest first.
std::vector<int> nearly_chosen(const FollowerBlock& follower, std::span<const double> point) {
  const auto value = [&](int j) { return point[follower.column(j)]; };
  std::vector<int> columns;
  for (int j = 0; j < follower.block.milp.column_count(); ++j) {
    if (value(j) > kExchangeViolation) columns.push_back(j);
  }
  std::stable_sort(columns.begin(), columns.end(), [&](int a, int b) { return value(a) > value(b); });
  auto end = columns.begin();
  for (double lack = 0; end != columns.end(); ++end) {
    lack += 1 - value(*end);
    if (lack >= 1 - kExchangeViolation) break;
  }
  return {std::make_reverse_iterator(end), columns.rend()};
}

/// T − S for a cheaper T, by column; empty where none is found.
std::vector<double> cheaper_than(std::span<const int> chosen, const FollowerBlock& follower,
                                 ReplyFinder& finder) {
  std::vector<double> part(follower.block.columns.size());
  for (const int j : chosen) part[j] = 1;
  std::vector<double> tenders;
  for (const Limit& limit : follower.limits) tenders.push_back(limit.limit - dot(limit.follower, part));
  std::vector<double> change = finder.open_up_to(tenders, follower.block.milp.objective(part));
  for (std::size_t j = 0; j < change.size(); ++j) change[j] -= part[j];
  const auto loaded = [&](const Limit& limit) { return dot(limit.follower, change) > 0; };
  if (!change.empty() && std::any_of(follower.limits.begin(), follower.limits.end(), loaded)) change.clear();
  return change;
}

class Exchange final : public Separator {
 public:
  using Separator::Separator;

  bool separate(const Turn& turn) override {
    if (turn.served) return false;
    return turn.spend([&] {
      return turn.add(exchange_cut(block_.follower, block_.finder, turn.node.point()), Scope::Global);
    });
  }
};

std::unique_ptr<Separator> make_exchange(BlockSearch& block) {
  const bool binary = std::ranges::all_of(block.follower.block.milp.columns, &Column::binary);
  return binary ? std::make_unique<Exchange>(block) : nullptr;
}

}  // namespace

const SeparatorPlugin kExchange{
    {"exchange", Technique::Kind::Cut}, SeparatorPlugin::Phase::LinearCuts, make_exchange, {0.02, 0.5}};

std::optional<Row> exchange_cut(const FollowerBlock& follower, ReplyFinder& finder,
                                std::span<const double> point) {
  std::vector<int> chosen = nearly_chosen(follower, point);
  std::vector<double> change = cheaper_than(chosen, follower, finder);
  if (change.empty()) return std::nullopt;
  const auto stays = [&](int j) { return change[j] == 0; };
  for (const int spared : std::vector(chosen)) {
    std::erase_if(chosen, stays);
    std::vector<int> fewer = chosen;
    std::erase(fewer, spared);
    if (fewer.size() == chosen.size()) continue;
    if (std::vector<double> shorter = cheaper_than(fewer, follower, finder); !shorter.empty())
      change = std::move(shorter);
  }
  Row cut{{}, 1};
  for (const auto& [j, step] : sparse(change)) {
    cut.entries.push_back({follower.column(j), step});
    cut.lower += std::min(0.0, step);
  }
  if (dot(cut.entries, point) > cut.lower - kExchangeViolation) return std::nullopt;
  return cut;
}

}  // namespace twostage::branch_and_cut
