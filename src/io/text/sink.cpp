#include "io/text/sink.h"

#include <algorithm>
#include <vector>

#include "util/parallel.h"

namespace twostage {

void write_items(const Sink& sink, int count, long work, int threads, const ItemWriter& append) {
  constexpr long kWorkPerPiece = 100'000;
  constexpr int kPiecesPerThread = 4;
  threads = threads_for(count * work, threads);
  const int length = static_cast<int>(std::max(1L, kWorkPerPiece / std::max(1L, work)));
  std::vector<std::string> fresh(kPiecesPerThread * threads);
  std::vector<std::string> ready(fresh.size());
  const int pieces = static_cast<int>(fresh.size());
  const auto hand_on = [&] {
    for (const std::string& piece : ready) sink(piece);
  };
  // One task hands on the last round's pieces while the others write the next.
  for (int first = 0; first < count; first += pieces * length) {
    parallel_for(threads, pieces + 1, [&](int task) {
      if (task == 0) return hand_on();
      std::string text = std::move(fresh[task - 1]);  // neighbours would share a cache line
      text.clear();
      const int end = std::min(count, first + task * length);
      for (int item = first + (task - 1) * length; item < end; ++item) append(item, text);
      fresh[task - 1] = std::move(text);
    });
    fresh.swap(ready);
  }
  hand_on();
}

}  // namespace twostage
