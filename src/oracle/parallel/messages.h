// What the first rank and the others tell each other, and its form as bytes. All ranks run one executable.
#pragma once

#include <cstring>
#include <stdexcept>

#include "model/structure.h"
#include "oracle/oracle.h"
#include "oracle/query.h"
#include "util/cluster.h"
#include "util/stop.h"

namespace twostage::messages {

/// Commands arrive in order. A halt is read while a rank is at work. The channels from kReplicas on
/// are the replicas'.
enum Channel { kCommand, kReport, kHalt, kReplicas };

enum class Command { Begin, Ask, Replicate, Quit };

/// Names a run or an assignment.
inline long next_number() {
  static long count = 0;
  return ++count;
}

/// Follows Begin. It holds the changes of the receiver's scenarios alone.
struct RankSetup {
  long run = 0;     ///< Which a halt names. A new one ends the assignments of the last.
  long number = 0;  ///< Which Ask names. A run has one for its problem, and one for each set of bundles.
  Problem problem;
  Structure structure;
  bool pessimistic = false;
  OracleMode mode;
  int threads = 1;
  double megabytes = kInfinity;
};

struct Halt {
  long run = 0;
  StopReason reason = StopReason::None;
};

/// Answers Ask, which the number of an assignment, a Query and its subproblems follow.
struct Report {
  std::vector<SubproblemResult> results;
  StopReason stop = StopReason::None;
  bool met_unbounded_follower = false;
};

/// Hands the fields of `value` that travel to `archive`. A type of a higher layer lists its own.
template <typename Archive, typename T>
void fields(Archive& archive, T& value) {
  using Type = std::remove_const_t<T>;
  if constexpr (requires { &Type::template fields<Archive, T>; }) {
    Type::fields(archive, value);
  } else if constexpr (std::is_same_v<Type, Row>) {
    archive(value.entries, value.lower, value.upper);
  } else if constexpr (std::is_same_v<Type, Scenario>) {
    archive(value.name, value.probability, value.changes);
  } else if constexpr (requires { value.list(); }) {
    archive(value.list());
  } else if constexpr (std::is_same_v<Type, Problem>) {
    archive(value.core.columns, value.core.rows, value.leader_columns, value.leader_rows, value.coupling_rows,
            value.follower_cost, value.common_objective, value.scenarios);
  } else if constexpr (std::is_same_v<Type, Structure>) {
    archive(value.linking_columns, value.coupled_columns, value.continuous_link, value.binary_linking,
            value.single_stage, value.lp_follower, value.integer_follower, value.alignment, value.recourse,
            value.random_technology, value.random_recourse, value.random_costs, value.random_bounds);
  } else if constexpr (std::is_same_v<Type, RankSetup>) {
    archive(value.run, value.number, value.problem, value.structure, value.pessimistic, value.mode,
            value.threads, value.megabytes);
  } else if constexpr (std::is_same_v<Type, Affine>) {
    archive(value.constant, value.slope);
  } else if constexpr (std::is_same_v<Type, Region>) {
    archive(value.cost, value.limit);
  } else if constexpr (std::is_same_v<Type, Query>) {
    archive(value.kind, value.leader, value.box.lower, value.box.upper, value.techniques);
  } else if constexpr (std::is_same_v<Type, Subproblem>) {
    archive(value.scenario, value.cutoff, value.hint);
  } else if constexpr (std::is_same_v<Type, SubproblemResult>) {
    archive(value.outcome, value.bound, value.cut, value.local, value.reply.leader_cost,
            value.reply.follower_cost, value.regions, value.work);
    archive.mostly_zeros(value.reply.decisions);
  } else {
    static_assert(std::is_same_v<Type, Report>);
    archive(value.results, value.stop, value.met_unbounded_follower);
  }
}

class Packer {
 public:
  template <typename... T>
  Packer& operator()(const T&... values) {
    (put(values), ...);
    return *this;
  }
  void mostly_zeros(const std::vector<double>& values) { (*this)(values.size(), sparse(values)); }
  const Bytes& bytes() const { return bytes_; }

 private:
  template <typename T>
  void put(const T& value) {
    if constexpr (std::is_trivially_copyable_v<T>) {
      append(&value, sizeof value);
    } else {
      fields(*this, value);
    }
  }
  template <typename T>
  void put(const std::vector<T>& values) {
    put(values.size());
    if constexpr (std::is_trivially_copyable_v<T>) {
      append(values.data(), values.size() * sizeof(T));
    } else {
      for (const T& value : values) put(value);
    }
  }
  void put(const std::string& text) { put(Bytes(text.begin(), text.end())); }
  void append(const void* data, std::size_t size) {
    const char* const first = static_cast<const char*>(data);
    bytes_.insert(bytes_.end(), first, first + size);
  }

  Bytes bytes_;
};

class Unpacker {
 public:
  explicit Unpacker(Bytes bytes) : bytes_(std::move(bytes)) {}

  template <typename... T>
  void operator()(T&... values) {
    (take(values), ...);
  }
  template <typename T>
  T next() {
    T value{};
    take(value);
    return value;
  }
  void mostly_zeros(std::vector<double>& values) {
    values.assign(next<std::size_t>(), 0);
    for (const auto& [index, value] : next<SparseVector>()) values.at(index) = value;
  }

 private:
  template <typename T>
  void take(T& value) {
    if constexpr (std::is_trivially_copyable_v<T>) {
      extract(&value, sizeof value);
    } else {
      fields(*this, value);
    }
  }
  template <typename T>
  void take(std::vector<T>& values) {
    values.resize(next<std::size_t>());
    if constexpr (std::is_trivially_copyable_v<T>) {
      extract(values.data(), values.size() * sizeof(T));
    } else {
      for (T& value : values) take(value);
    }
  }
  void take(std::string& text) {
    const auto letters = next<Bytes>();
    text.assign(letters.begin(), letters.end());
  }
  void extract(void* data, std::size_t size) {
    if (size > bytes_.size() - position_) throw std::runtime_error("a message between ranks is cut short");
    if (size > 0) std::memcpy(data, bytes_.data() + position_, size);
    position_ += size;
  }

  Bytes bytes_;
  std::size_t position_ = 0;
};

}  // namespace twostage::messages
