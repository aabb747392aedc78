// Values as bytes, for a message to another thread or rank. All ranks run one executable.
#pragma once

#include <cstring>
#include <stdexcept>
#include <string>

#include "model/milp.h"
#include "util/cluster.h"

namespace twostage::messages {

/// Hands the fields of `value` that travel to `archive`. A type lists them in a static member of this name,
/// or else a higher layer does in foreign_fields().
template <typename Archive, typename T>
void fields(Archive& archive, T& value) {
  using Type = std::remove_const_t<T>;
  if constexpr (requires { &Type::template fields<Archive, T>; }) {
    Type::fields(archive, value);
  } else if constexpr (std::is_same_v<Type, Row>) {
    archive(value.entries, value.lower, value.upper);
  } else {
    foreign_fields(archive, value);
  }
}

inline std::uint64_t hash_of(const Bytes& bytes) {
  return std::hash<std::string_view>()({bytes.data(), bytes.size()});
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
