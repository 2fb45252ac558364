// What ranks tell each other when one has failed, or when they disagree.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <exception>
#include <stdexcept>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <fluctlb/core/errors.hpp>
#include <fluctlb/io/file.hpp>
#include <fluctlb/support/number_text.hpp>

namespace fluctlb::detail {

/// Carries an exception to other ranks as text: a digit for the first of these types that it has,
/// and then its message.
template <class... Errors>
class FailureCode {
public:
    static std::string of(const std::exception_ptr& thrown, int rank) {
        const auto [type, message] = inspect(thrown);
        return to_text(type) + (is_ours(message) ? "" : text("fluctlb: on rank ", rank, ": ")) +
               message;
    }

    /// All ranks throw the same, except that a host's own exception is not replaced.
    static std::exception_ptr to_throw(const std::exception_ptr& own, const std::string& code) {
        if (own && !is_ours(inspect(own).second)) {
            return own;
        }
        const std::array made{std::make_exception_ptr(Errors(code.substr(1)))...};
        return made[std::min(static_cast<std::size_t>(code[0] - '0'), made.size() - 1)];
    }

private:
    static bool is_ours(const std::string& message) { return message.starts_with("fluctlb: "); }

    static std::pair<std::ptrdiff_t, std::string> inspect(const std::exception_ptr& thrown) {
        try {
            std::rethrow_exception(thrown);
        } catch (const std::exception& error) {
            const std::array has{(dynamic_cast<const Errors*>(&error) != nullptr)...};
            return {std::ranges::find(has, true) - has.begin(), error.what()};
        } catch (...) {
            return {sizeof...(Errors), "something was thrown that is no std::exception"};
        }
    }
};

using Failure = FailureCode<DivergenceError, FileError, NoCovarianceError, std::invalid_argument,
                            std::logic_error, std::runtime_error>;

/// For purposes that are not all equal: names the first line that differs from rank 0's.
inline std::exception_ptr disagreement(const std::vector<std::string>& purposes) {
    const auto other = std::find_if(purposes.begin(), purposes.end() - 1,
                                    [&](const auto& purpose) { return purpose != purposes[0]; });
    std::string_view ours = purposes.front();
    std::string_view theirs = *other;
    std::string_view our_line;
    std::string_view their_line;
    while (our_line == their_line && !(ours.empty() && theirs.empty())) {
        our_line = take_until('\n', ours);
        their_line = take_until('\n', theirs);
    }
    return std::make_exception_ptr(std::invalid_argument(
        text("fluctlb: the ranks disagree: rank 0 has '", our_line, "', but rank ",
             other - purposes.begin(), " has '", their_line,
             "'. Every rank must make the same calls in the same order, with the same options and "
             "arguments.")));
}

} // namespace fluctlb::detail
