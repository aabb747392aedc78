#include "search/sharing/race.h"

namespace twostage::sharing {
namespace {

/// A tree that gives nothing away, and whose lessons would be of no use to the other.
class Runner final : public Subtrees {
 public:
  explicit Runner(const SharedTree& tree) : tree_(tree) {}

  Load load() const override { return tree_.load(); }
  Bytes give() override { return {}; }
  void take(Bytes /*subtrees*/) override {}
  Bytes lessons() override { return {}; }
  void learn(const Bytes& /*lessons*/) override {}

 private:
  const SharedTree& tree_;
};

/// With many open nodes and a cutoff that has stopped moving, what is left is a proof, and in any order it
/// takes about the same nodes.
bool splitting_pays(std::span<const Load> loads, double earlier_cutoff) {
  constexpr long kManyNodes = 1000;
  const Load& leading =
      *std::ranges::max_element(loads, {}, [](const Load& load) { return load.search.bound; });
  return leading.subtrees >= kManyNodes && loads.front().cutoff >= earlier_cutoff;
}

/// Such a tree is all proof from the start.
bool has_cheap_nodes(const Load& load) {
  constexpr long kWorkOfDearNode = 100'000;
  return load.search.nodes * kWorkOfDearNode > load.work;
}

}  // namespace

Race::Race(Replica replica, SharedTree* first) : replica_(std::move(replica)), first_(first) {
  if (replica_.group == nullptr || replica_.group->size() != 2 || !replica_.long_rounds) first_ = nullptr;
  if (first_ != nullptr) first_->hold();
}

void Race::enter(SharedTree& second) {
  second_ = &second;
  if (first_ != nullptr) second.hold();
}

std::optional<SearchResult> Race::run_if_due() {
  if (first_ == nullptr || !first_->is_worth_splitting()) return std::nullopt;
  if (replica_.group->has_left() || has_cheap_nodes(first_->load())) {
    end(0);
    return std::nullopt;
  }
  // Both replicas need the cuts of both roots, should they split the trees later.
  const bool has_roots = second_ != nullptr && second_->load().search.nodes > 0;
  return has_roots ? run() : std::nullopt;
}

void Race::end(int owner_of_second) {
  first_->release_to(0);
  if (second_ != nullptr) second_->release_to(owner_of_second);
  first_ = nullptr;
}

std::optional<SearchResult> Race::run() {
  constexpr long kShortestLeg = 200'000'000;
  SharedTree& own = replica_.group->first() ? *first_ : *second_;
  Runner runner(own);
  LoadBalancer balancer(replica_, runner, 0, LoadBalancer::Mode::Race);
  bool goes_on = balancer.meet();
  for (long work = 0; goes_on;) {
    const double earlier_cutoff = balancer.loads().front().cutoff;
    const long leg = std::max(kShortestLeg, work / 2);
    work += leg;
    balancer.limit(std::numeric_limits<long>::max(), leg);
    do {
      own.search_round(balancer.round_work());
    } while (balancer.end_round());
    goes_on = !replica_.group->has_left() && balancer.result().termination == Termination::NodeLimit &&
              !splitting_pays(balancer.loads(), earlier_cutoff);
  }
  end(1);
  if (replica_.group->has_left() || balancer.result().termination == Termination::NodeLimit)
    return std::nullopt;
  return balancer.result();
}

}  // namespace twostage::sharing
