#pragma once

#include <mutex>
#include <optional>

#include "model/follower_fixing.h"
#include "model/stage.h"
#include "model/structure.h"

namespace twostage {

/// What takes a pass over all scenarios, found once for all threads by the first that asks.
class ScenarioData {
 public:
  ScenarioData(const Problem& problem, const Structure& structure)
      : problem_(problem), structure_(structure) {}

  /// To be copied.
  const Stage& stage() const;
  /// By scenario. Two have the same variant where they differ only in what moves a finite side.
  std::span<const int> variants() const;
  /// By follower column. A recourse problem has none, since its LPs find those bounds themselves.
  std::span<const Fixing> fixings() const;

 private:
  template <typename T>
  class Once {
   public:
    const T& get(const auto& find) const {
      const std::lock_guard lock(mutex_);
      return value_ ? *value_ : value_.emplace(find());
    }

   private:
    mutable std::mutex mutex_;
    mutable std::optional<T> value_;
  };

  const Problem& problem_;
  const Structure& structure_;
  Once<Stage> stage_;
  Once<std::vector<int>> variants_;
  Once<std::vector<Fixing>> fixings_;
};

}  // namespace twostage
