#pragma once

#include <unordered_map>

#include "io/names/model_names.h"
#include "io/text/place.h"
#include "io/text/words.h"
#include "model/distribution.h"

namespace twostage {

/// The numbers of a model that a stoch file or a table names, and the changes that stand for their values.
///
/// A cost of the first stage, or the objective's constant, is revealed only after the leader has decided. If
/// it is random, the model gains a second-stage column that equals the first-stage one and bears the
/// difference. That is exact under every risk measure.
class RandomData {
 public:
  /// A cost or a constant has the index of its objective for a row.
  enum class Kind { Rhs, Coefficient, Cost, Constant, Lower, Upper, Ignored };
  struct Datum {
    Kind kind = Kind::Rhs;
    int row = -1;
    int column = -1;
    double core = 0;  ///< As the stoch file would spell it.
    long line = 0;    ///< Where it is first named.
    std::vector<Law::Target> targets;
    std::pair<std::string_view, std::string_view> spelling;  ///< Of an entry, as it was last named.
  };

  RandomData(FileModel& model, Split& split, const Place& place)
      : model_(model), split_(split), place_(place), names_(model) {}

  /// The number of the datum that a column or the RHS set, and a row, name.
  int entry(std::string_view column, std::string_view row);
  int bound(Kind kind, std::string_view column);
  /// The same by indices, which are −1 where the kind has none.
  int number(Kind kind, int row, int column);

  int size() const { return static_cast<int>(data_.size()); }
  int column(int datum) const { return data_[datum].column; }
  double core(int datum) const { return data_[datum].core; }
  /// What a table calls the datum. Empty where it cannot name it.
  std::string heading(int datum) const;
  /// Fails where the datum cannot take `value`.
  void check(int datum, double value) const;
  /// What moves with the datum, in the model's indices and sense.
  const std::vector<Law::Target>& targets(int datum);

 private:
  int look_up_entry(std::string_view column, std::string_view row);
  double core_value(const Datum& datum) const;
  std::vector<Law::Target> make_targets(const Datum& datum);
  std::vector<Law::Target> cost_targets(const Datum& datum);
  /// 1, or −1 where the follower of this file has another sense than the followers together.
  double follower_sign(int file) const;
  int add_late_column(const std::string& name, const Column& column, int file);

  FileModel& model_;
  Split& split_;
  const Place& place_;
  ModelNames names_;
  std::vector<Datum> data_;
  std::unordered_map<std::uint64_t, int> numbers_;
  int previous_ = -1;
};

}  // namespace twostage
