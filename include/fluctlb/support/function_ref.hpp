#pragma once

namespace fluctlb::detail {

template <class Signature>
class FunctionRef;

/// A callable as a parameter. It owns nothing, and compiles far faster than a std::function.
template <class Result, class... Arguments>
class FunctionRef<Result(Arguments...)> {
public:
    FunctionRef() = default;

    template <class Callable>
    // NOLINTNEXTLINE(google-explicit-constructor): lambdas convert by themselves
    FunctionRef(const Callable& callable)
        : object_(&callable), invoke_([](const void* object, Arguments... arguments) -> Result {
              return (*static_cast<const Callable*>(object))(static_cast<Arguments>(arguments)...);
          }) {}

    explicit operator bool() const { return invoke_ != nullptr; }

    Result operator()(Arguments... arguments) const {
        return invoke_(object_, static_cast<Arguments>(arguments)...);
    }

private:
    const void* object_ = nullptr;
    Result (*invoke_)(const void*, Arguments...) = nullptr;
};

using Action = FunctionRef<void()>;

} // namespace fluctlb::detail
