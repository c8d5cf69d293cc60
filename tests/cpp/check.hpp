// The assertions of the C tests, and those for exceptions and arrays.
#ifndef CHECK_HPP
#define CHECK_HPP

#include <cmath>

#include "../c/check.h"
#include "galpha.hpp"

using namespace galpha;
using In = Span<const double>;
using Out = Span<double>;
using Vector = std::vector<double>;

inline constexpr double pi = 3.14159265358979323846;

template <class Call>
void record_error(Call call, ErrorCode code, const char *words, const char *file, int line, const char *text) {
    try {
        call();
        record(false, file, line, text, "did not throw");
    } catch (const Error &error) {
        record(error.code() == code && strstr(error.what(), words), file, line, text, error.what());
    }
}

inline void record_all_close(In found, In expected, double tolerance, const char *file, int line, const char *text) {
    record(found.size() == expected.size(), file, line, text, "has the wrong length");
    for (std::size_t i = 0; i < found.size() && i < expected.size(); i++)
        record_close(found[i], expected[i], tolerance, file, line, text);
}

#define THROWS(code, words, ...) \
    record_error([&] { (void)(__VA_ARGS__); }, ErrorCode::code, words, __FILE__, __LINE__, #__VA_ARGS__)
// ALL_CLOSE(found, tolerance, expected entries...)
#define ALL_CLOSE(found, tolerance, ...) record_all_close(found, {__VA_ARGS__}, tolerance, __FILE__, __LINE__, #found)

#endif
