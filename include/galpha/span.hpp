// Views of arrays.
// SPDX-License-Identifier: MIT OR Apache-2.0

#ifndef GALPHA_SPAN_HPP
#define GALPHA_SPAN_HPP

#include <cstddef>
#include <initializer_list>
#include <iterator>
#include <type_traits>
#include <vector>

#include "error.hpp"

namespace galpha {
namespace detail {

template <class Container>
using Element = std::remove_pointer_t<decltype(std::data(std::declval<Container &>()))>;

template <class Container, class = void>
inline constexpr bool has_strides = false;
template <class Container>
inline constexpr bool has_strides<Container, std::void_t<decltype(std::declval<Container &>().innerStride())>> = true;

/// A row or a block of an Eigen matrix has data() and size() too, but gaps between its entries.
template <class Container>
void check_contiguous([[maybe_unused]] const Container &array) {
    if constexpr (has_strides<Container>) {
        if (array.size() > 1 &&
            (array.innerStride() != 1 || (array.outerSize() > 1 && array.outerStride() != array.innerSize())))
            refuse("the array's entries are not contiguous; pass a copy");
    }
}

}  // namespace detail

/// A view of a built-in array, a braced list, or anything contiguous with data() and size(): std::vector,
/// std::array, std::span, an Eigen vector. It owns nothing.
template <class T>
class Span {
public:
    using value_type = std::remove_const_t<T>;
    using iterator = T *;

    constexpr Span() noexcept = default;

    template <class Size, std::enable_if_t<std::is_integral_v<Size>, int> = 0>
    constexpr Span(T *data, Size size) noexcept : data_(data), size_(static_cast<std::size_t>(size)) {}

    template <class Container,
              std::enable_if_t<std::is_convertible_v<detail::Element<Container> (*)[], T (*)[]>, int> = 0>
    Span(Container &&array) : Span(std::data(array), std::size(array)) {
        detail::check_contiguous(array);
    }

    /// For arguments only: the list dies with the statement.
    constexpr Span(const std::initializer_list<value_type> &list) noexcept : Span(list.begin(), list.size()) {}

    constexpr T *data() const noexcept { return data_; }
    constexpr std::size_t size() const noexcept { return size_; }
    constexpr bool empty() const noexcept { return size_ == 0; }
    constexpr T *begin() const noexcept { return data_; }
    constexpr T *end() const noexcept { return data_ + size_; }
    constexpr T &operator[](std::size_t index) const noexcept { return data_[index]; }
    constexpr Span subspan(std::size_t first, std::size_t count) const noexcept { return Span(data_ + first, count); }

private:
    T *data_ = nullptr;
    std::size_t size_ = 0;
};

/// A list of indices from a braced list or from a container of any integer type.
class Indices {
public:
    Indices() = default;
    Indices(std::initializer_list<int64_t> list) : indices_(list) {}

    template <class Container, std::enable_if_t<std::is_integral_v<detail::Element<const Container>>, int> = 0>
    Indices(const Container &array) {
        for (const auto index : Span<detail::Element<const Container>>(array))
            indices_.push_back(static_cast<int64_t>(index));
    }

    const int64_t *data() const noexcept { return indices_.data(); }
    std::size_t size() const noexcept { return indices_.size(); }

private:
    std::vector<int64_t> indices_;
};

namespace detail {

template <class Container>
int64_t length(const Container &array) noexcept {
    return static_cast<int64_t>(std::size(array));
}

template <class T = double>
std::vector<T> zeros(int64_t count) {
    return std::vector<T>(static_cast<std::size_t>(count > 0 ? count : 0));
}

/// The C calls take one length for several arrays, so they cannot check these.
template <class Container>
void check_length(const std::string &name, const Container &array, int64_t expected) {
    if (length(array) != expected)
        refuse(name + " has " + std::to_string(length(array)) + " entries, but needs " + std::to_string(expected));
}

/// The number of items, such as points, that have `width` entries each.
inline int64_t item_count(const std::string &name, Span<const double> array, int64_t width) {
    if (width < 1 || length(array) % width != 0)
        refuse(name + " has " + std::to_string(array.size()) + " entries, which is no multiple of " +
               std::to_string(width));
    return length(array) / width;
}

template <class T>
T *null_if_empty(Span<T> array) noexcept {
    return array.empty() ? nullptr : array.data();
}

}  // namespace detail
}  // namespace galpha

#endif
