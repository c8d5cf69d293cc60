// Errors, and the passage of exceptions round the library.
// SPDX-License-Identifier: MIT OR Apache-2.0

#ifndef GALPHA_ERROR_HPP
#define GALPHA_ERROR_HPP

#include <exception>
#include <stdexcept>
#include <string>
#include <utility>

#include "../galpha.h"

// Shared objects that pass handles to each other must see one Error type and one innermost call.
#ifdef __GNUC__
#pragma GCC visibility push(default)
#endif

namespace galpha {

/// Later versions may add codes.
enum class ErrorCode : galpha_status {
    argument = GALPHA_ERROR_ARGUMENT,
    sequence = GALPHA_ERROR_SEQUENCE,
    model = GALPHA_ERROR_MODEL,
    unstable = GALPHA_ERROR_UNSTABLE,
    blow_up = GALPHA_ERROR_BLOW_UP,
    no_convergence = GALPHA_ERROR_NO_CONVERGENCE,
    callback = GALPHA_ERROR_CALLBACK,
    stopped = GALPHA_ERROR_STOPPED,
    io = GALPHA_ERROR_IO,
    format = GALPHA_ERROR_FORMAT,
    geometry = GALPHA_ERROR_GEOMETRY,
    memory = GALPHA_ERROR_MEMORY,
    busy = GALPHA_ERROR_BUSY,
    unsupported = GALPHA_ERROR_UNSUPPORTED,
    internal = GALPHA_ERROR_INTERNAL,
};

/// What a failed call throws, unless one of its callbacks threw.
class Error : public std::runtime_error {
public:
    Error(ErrorCode code, const std::string &message) : std::runtime_error(message), code_(code) {}
    ErrorCode code() const noexcept { return code_; }

private:
    ErrorCode code_;
};

namespace detail {

/// Where callbacks leave an exception for the innermost call on this thread. Calls nest, since a callback may use
/// other handles.
inline thread_local std::exception_ptr *innermost_call = nullptr;

/// Runs a callback's body, and gives its return code.
template <class Body>
int32_t guard(Body &&body) noexcept {
    try {
        body();
        return 0;
    } catch (...) {
        if (innermost_call && !*innermost_call) *innermost_call = std::current_exception();
        return 1;
    }
}

/// Calls the library, and throws again the first exception of a callback. The braces refuse to narrow an argument.
template <class... Parameters, class... Arguments>
galpha_status status_of(galpha_status (*function)(Parameters...), Arguments... arguments) {
    std::exception_ptr thrown;
    std::exception_ptr *const outer = std::exchange(innermost_call, &thrown);
    const galpha_status status = function(Parameters{arguments}...);
    innermost_call = outer;
    if (thrown) std::rethrow_exception(thrown);
    return status;
}

inline void check(galpha_status status) {
    if (status != GALPHA_OK) throw Error(static_cast<ErrorCode>(status), galpha_last_error());
}

template <class Function, class... Arguments>
void call(Function function, Arguments... arguments) {
    check(status_of(function, arguments...));
}

[[noreturn]] inline void refuse(const std::string &message) { throw Error(ErrorCode::argument, message); }

}  // namespace detail
}  // namespace galpha

#ifdef __GNUC__
#pragma GCC visibility pop
#endif

#endif
