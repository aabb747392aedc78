// Where the hitting-set search gets its threats, and how it keeps them.
#include "model/packer.h"
#include "search/covering/cover_search.h"

namespace twostage::covering {
namespace {

constexpr int kMostThreats = 1 << 16;
/// What a node's first sought threat may cost, and each further one, as shares of the children that it may
/// save.
constexpr double kShareForFirstThreat = 0.1;
constexpr double kShareForFurtherThreats = 0.03;

}  // namespace

double CoverSearch::subtree_work(int most_moves) const {
  while (most_moves > 0 && subtree_work_[most_moves] == 0) --most_moves;
  return subtree_work_[most_moves];
}

/// Finds a first threat to the node's decision. One is sought where that is cheaper than judging, or cheap
/// beside the children.
void CoverSearch::answer() {
  const Frame& node = frame();
  const double children = node.most_moves == 0 ? 0 : node.open.size() * subtree_work(node.most_moves - 1);
  const bool seeking_pays =
      seek_work_ <= std::max(kShareForFirstThreat * children, seek_success_ * judge_work_);
  const bool found = seeking_pays && seek(false);
  if (!found) judge();
}

/// Seeks more threats while they help, and cost little. False where they rule the node out.
bool CoverSearch::strengthen() {
  const Frame& node = frame();
  for (bool disjoint = false; node.smallest >= 0 && node.most_moves > 0; disjoint = node.most_moves > 1) {
    const double children = node.smallest_size * subtree_work(node.most_moves - 1);
    if (seek_work_ > kShareForFurtherThreats * children) break;
    const std::pair before(node.claims, -node.smallest_size);
    const bool found = seek(disjoint);
    if (!found) break;
    const bool alive = survey();
    if (!alive) return false;
    const bool helped = std::pair(node.claims, -node.smallest_size) > before;
    if (!helped && (disjoint || node.most_moves <= 1)) break;
  }
  return true;
}

/// Prefers a threat that no open column escapes, and above all no claimed one if `disjoint`.
bool CoverSearch::seek(bool disjoint) {
  constexpr double kClosedWeight = 0.01;
  constexpr double kClaimedWeight = 30;
  constexpr double kMostRefinements = 10;
  constexpr double kShareOfSubtree = 0.1;
  constexpr double kWeightOfOutcome = 0.02;
  const Frame& node = frame();
  const double needed = enough(node);
  if (!std::isfinite(needed)) return false;
  std::ranges::fill(weights_, kClosedWeight);
  node.open.for_each([&](int j) { weights_[j] = disjoint && node.claimed.contains(j) ? kClaimedWeight : 1; });
  const double affordable = kShareOfSubtree * subtree_work(node.most_moves) / std::max(seek_work_, 1.0);
  const int refinements = node.most_moves == 0 ? 0 : static_cast<int>(std::min(affordable, kMostRefinements));
  const long began = work();
  const std::optional<Threat> threat = opponent_.seek(moves_, {needed, weights_, refinements});
  const bool found = threat && threat->cost >= needed;
  update_mean(seek_work_, static_cast<double>(work() - began));
  update_mean(seek_success_, found ? 1 : 0, kWeightOfOutcome);
  if (found) learn(*threat, moves_.moved());
  return found;
}

void CoverSearch::judge() {
  ++judgements_;
  const long began = work();
  // A leaf has no open columns, so its threat is for its siblings.
  const bool leaf = depth_ > 0 && frame().most_moves == 0;
  const ColumnSet& open = frames_[leaf ? depth_ - 1 : depth_].open;
  const std::vector<Threat> threats = opponent_.judge(moves_, open, cutoff() - moves_.cost());
  update_mean(judge_work_, static_cast<double>(work() - began));
  if (threats.empty()) {
    ending_ = stop_.requested() ? Termination::Stopped : Termination::Failed;
    return;
  }
  for (const Threat& threat : threats) learn(threat, moves_.moved());
  frame().judged = true;
  frame().ways_out = threats.back().kept;
  frame().ways_out |= moves_.paying();
}

/// Hands the threat to each frame of the path that has not escaped it, and can come to its premises.
void CoverSearch::learn(const Threat& threat, const ColumnSet& moved) {
  constexpr double kScoreGrowth = 1.02;
  constexpr double kLargestScoreStep = 1e100;
  if (pool_.size() >= kMostThreats) forget_oldest();
  const int t = pool_.size();
  pool_.add(threat, moved);
  const std::span<const int> path = moves_.path();
  for (int depth = 0; depth <= depth_; ++depth) {
    if (depth > 0 && pool_.escapes(t).contains(path[depth - 1])) break;
    const auto lost = [&](int j) {
      return pool_.premises(t).contains(j) && !frames_[depth].open.contains(j);
    };
    if (pooling_ ? std::ranges::none_of(path.subspan(depth), lost) : depth == depth_)
      frames_[depth].standing.push_back(t);
  }
  pool_.escapes(t).for_each([&](int j) { scores_[j] += score_step_; });
  score_step_ *= kScoreGrowth;
  if (score_step_ < kLargestScoreStep) return;
  for (double& score : scores_) score /= score_step_;
  score_step_ = 1;
}

/// Each frame is surveyed again before it branches, so none is left with a threat that is gone.
void CoverSearch::forget_oldest() {
  constexpr int kDropped = kMostThreats / 2;
  pool_.drop_oldest(kDropped);
  told_ = std::max(0, told_ - kDropped);
  for (int depth = 0; depth <= depth_; ++depth) {
    Frame& node = frames_[depth];
    std::erase_if(node.standing, [](int t) { return t < kDropped; });
    for (int& t : node.standing) t -= kDropped;
  }
}

/// The new threats that have no premises, since the others seldom serve in another subtree.
Bytes CoverSearch::lessons() {
  std::vector<std::vector<BitWord>> escapes;
  std::vector<double> costs;
  for (; told_ < pool_.size(); ++told_) {
    if (!pooling_ || pool_.has_premises(told_)) continue;
    escapes.emplace_back(pool_.escapes(told_).words.begin(), pool_.escapes(told_).words.end());
    costs.push_back(pool_.cost(told_));
  }
  return messages::Packer()(escapes, costs).bytes();
}

void CoverSearch::take_lessons(const Bytes& lessons) {
  messages::Unpacker in(lessons);
  const auto escapes = in.next<std::vector<std::vector<BitWord>>>();
  const auto costs = in.next<std::vector<double>>();
  const ColumnSet none = no_columns(static_cast<int>(scores_.size()));
  for (std::size_t k = 0; k < costs.size(); ++k) learn({{escapes[k]}, costs[k]}, none);
  told_ = pool_.size();
}

}  // namespace twostage::covering
