// Texts that are handed on piece by piece, since a result with many scenarios is too long to hold.
#pragma once

#include <functional>
#include <string>
#include <string_view>

namespace twostage {

using Sink = std::function<void(std::string_view piece)>;
/// Gives a text to a sink, as often as it is called.
using Content = std::function<void(const Sink&)>;

/// `text` must outlive it.
inline Content content_of(std::string_view text) {
  return [text](const Sink& sink) { sink(text); };
}

/// Appends the text of one item. It is called from several threads at once.
using ItemWriter = std::function<void(int item, std::string& text)>;

/// Gives `sink` the texts of `count` items in order, each of which takes about `work`, as Lp::work().
void write_items(const Sink& sink, int count, long work, int threads, const ItemWriter& append);

}  // namespace twostage
