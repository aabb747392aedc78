#include "backend/compact/kernel.h"

#include "backend/lp_data.h"
#include "util/vector_instructions.h"

namespace twostage::compact {
namespace {

void add_multiple(double* __restrict target, const double* __restrict source, double factor, int count) {
  for (int k = 0; k < count; ++k) target[k] += factor * source[k];
}

}  // namespace

void Kernel::reserve(int size) {
  constexpr int kHeadroom = 4;
  if (size <= stride_) return;
  const int stride = size + size / 4 + kHeadroom;
  std::vector<double> wider(static_cast<std::size_t>(stride) * stride);
  for (int c = 0; c < this->size(); ++c) {
    std::copy_n(row(c), tight_.size(), &wider[static_cast<std::size_t>(c) * stride]);
  }
  inverse_ = std::move(wider);
  stride_ = stride;
}

/// One Gauss–Jordan exchange step, in place.
TWOSTAGE_WIDE_VECTORS void Kernel::eliminate(int pivot_row, int pivot_column, int rows, int columns) {
  double* source = row(pivot_row);
  const double factor = -1 / source[pivot_column];
  source[pivot_column] = -1;
  for (int k = 0; k < columns; ++k) source[k] *= factor;
  // The rows are picked with no branch, since its outcome cannot be predicted.
  picked_.resize(rows + 1);
  int* end = picked_.data();
  for (int r = 0; r < rows; ++r) {
    *end = r;
    end += static_cast<int>(row(r)[pivot_column] != 0) & static_cast<int>(r != pivot_row);
  }
  for (const int r : std::span(picked_.data(), end)) {
    double* const target = row(r);
    const double weight = target[pivot_column];
    add_multiple(target, source, weight, columns);
    // Written before the loop, a single entry would stall its wide loads.
    target[pivot_column] = weight * source[pivot_column];
  }
}

bool Kernel::factorise(const Matrix& matrix, std::span<const double> scale, Basis& basis) {
  const int n = matrix.columns();
  std::vector<int> columns;
  std::vector<int> rows;
  columns.reserve(matrix.rows());
  rows.reserve(matrix.rows());
  for (int j = 0; j < n; ++j) {
    if (basis[j] == Position::Basic) columns.push_back(j);
  }
  for (int i = 0; i < matrix.rows(); ++i) {
    if (basis[n + i] != Position::Basic) rows.push_back(i);
  }
  // Short columns first, for less fill.
  std::sort(columns.begin(), columns.end(), [&](int a, int b) {
    return std::pair(matrix.column(a).size(), a) < std::pair(matrix.column(b).size(), b);
  });
  const int height = static_cast<int>(rows.size());
  const int width = static_cast<int>(columns.size());
  basic_.clear();
  reserve(std::max(height, width) + 1);
  column_place_.assign(n, -1);
  row_place_.assign(matrix.rows(), -1);
  for (int r = 0; r < height; ++r) {
    row_place_[rows[r]] = r;
    std::fill_n(row(r), width, 0.0);
  }
  for (int c = 0; c < width; ++c) {
    for (const auto& [i, value] : matrix.column(columns[c])) {
      if (row_place_[i] >= 0) row(row_place_[i])[c] = value;
    }
  }
  for (const int i : rows) row_place_[i] = -1;

  // An exchange at (r, c) makes storage row r that of a basic column, and storage column c that of a tight
  // row.
  std::vector<double> merits(height);  // of a unit of each row's entries as a pivot; 0 once it has had one
  for (int r = 0; r < height; ++r) merits[r] = 1 / scale[n + rows[r]];
  basic_.assign(height, -1);
  tight_.assign(width, -1);
  for (int c = 0; c < width; ++c) {
    int best = -1;
    double largest = tolerance::simplex::kDenseSingular;
    for (int r = 0; r < height; ++r) {
      const double size = std::abs(row(r)[c]) * merits[r];
      best = size > largest ? r : best;
      largest = std::max(largest, size);
    }
    if (best < 0) continue;
    eliminate(best, c, height, width);
    merits[best] = 0;
    basic_[best] = columns[c];
    tight_[c] = rows[best];
    column_place_[columns[c]] = best;
    row_place_[rows[best]] = c;
  }
  for (int r = height - 1; r >= 0; --r) {
    if (basic_[r] >= 0) continue;
    basis[n + rows[r]] = Position::Basic;
    drop_basic(r);
  }
  for (int c = width - 1; c >= 0; --c) {
    if (tight_[c] >= 0) continue;
    basis[columns[c]] = Position::AtLower;
    drop_tight(c);
  }
  return size() == height && size() == width;
}

void Kernel::add_rates(int place, double weight, double* rates) const {
  add_multiple(rates, (*this)[place], weight, size());
}

void Kernel::add_moves(int place, double weight, double* moves) const {
  const double* entry = &inverse_[place];
  for (int c = 0, k = size(); c < k; ++c, entry += stride_) moves[c] += weight * *entry;
}

TWOSTAGE_WIDE_VECTORS void Kernel::exchange(int leaving, int entering, double pivot, const double* rates,
                                            const double* moves) {
  const int n = static_cast<int>(column_place_.size());
  const int k = size();
  reserve(k + 1);
  for (int c = 0; c < k; ++c) {
    if (moves[c] != 0) add_multiple(row(c), rates, -moves[c] / pivot, k);
  }
  if (entering < n) {
    for (int t = 0; t < k; ++t) row(k)[t] = -rates[t] / pivot;
    column_place_[entering] = k;
    basic_.push_back(entering);
  }
  if (leaving >= n) {
    for (int c = 0; c < k; ++c) row(c)[k] = moves[c] / pivot;
    row(k)[k] = 1 / pivot;
    row_place_[leaving - n] = k;
    tight_.push_back(leaving - n);
  }
  if (leaving < n) drop_basic(column_place_[leaving]);
  if (entering >= n) drop_tight(row_place_[entering - n]);
}

void Kernel::drop_basic(int place) {
  const int last = size() - 1;
  if (basic_[place] >= 0) column_place_[basic_[place]] = -1;
  if (place != last) {
    std::copy_n(row(last), tight_.size(), row(place));
    basic_[place] = basic_[last];
    column_place_[basic_[place]] = place;
  }
  basic_.pop_back();
}

void Kernel::drop_tight(int place) {
  const int last = static_cast<int>(tight_.size()) - 1;
  if (tight_[place] >= 0) row_place_[tight_[place]] = -1;
  if (place != last) {
    for (int c = 0; c < size(); ++c) row(c)[place] = row(c)[last];
    tight_[place] = tight_[last];
    row_place_[tight_[place]] = place;
  }
  tight_.pop_back();
}

void Kernel::remove_slack_rows(std::span<const int> rows) {
  erase_places(row_place_, rows, 0);
  for (int i = rows.front(); i < std::ssize(row_place_); ++i) {
    if (row_place_[i] >= 0) tight_[row_place_[i]] = i;
  }
}

void Kernel::copy_from(const Kernel& other) {
  basic_.clear();
  reserve(other.size() + 1);
  basic_ = other.basic_;
  tight_ = other.tight_;
  column_place_ = other.column_place_;
  row_place_ = other.row_place_;
  for (int c = 0; c < size(); ++c) std::copy_n(other[c], size(), row(c));
}

void Kernel::store(StoredInverse& inverse) const {
  inverse.basic_columns = basic_;
  inverse.tight_rows = tight_;
  inverse.entries.clear();
  inverse.entries.reserve(basic_.size() * basic_.size());
  for (int c = 0; c < size(); ++c)
    inverse.entries.insert(inverse.entries.end(), (*this)[c], (*this)[c] + size());
}

void Kernel::load(const StoredInverse& inverse, const Matrix& matrix) {
  basic_.clear();
  reserve(static_cast<int>(inverse.basic_columns.size()) + 1);
  basic_ = inverse.basic_columns;
  tight_ = inverse.tight_rows;
  column_place_.assign(matrix.columns(), -1);
  row_place_.assign(matrix.rows(), -1);
  for (int c = 0; c < size(); ++c) {
    column_place_[basic_[c]] = c;
    row_place_[tight_[c]] = c;
    std::copy_n(&inverse.entries[c * basic_.size()], size(), row(c));
  }
}

}  // namespace twostage::compact
