#pragma once

#include <memory>
#include <utility>

namespace fluctlb::detail {

/// Owns an object through its interface, and behaves as a value: a copy calls `clone`.
template <class Interface>
class Cloned {
public:
    explicit Cloned(std::unique_ptr<Interface> object) : object_(std::move(object)) {}
    Cloned(const Cloned& other) : object_(other.object_ ? other->clone() : nullptr) {}
    Cloned(Cloned&&) noexcept = default;
    Cloned& operator=(Cloned other) noexcept {
        object_ = std::move(other.object_);
        return *this;
    }
    ~Cloned() = default;

    Interface* operator->() { return object_.get(); }
    const Interface* operator->() const { return object_.get(); }
    Interface& operator*() { return *object_; }
    const Interface& operator*() const { return *object_; }

private:
    std::unique_ptr<Interface> object_;
};

} // namespace fluctlb::detail
