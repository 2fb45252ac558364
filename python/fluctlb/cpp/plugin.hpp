// What the extension asks of the libraries that are compiled on first use.
#pragma once

#include <cstddef>
#include <memory>
#include <optional>
#include <string>
#include <tuple>
#include <typeinfo>
#include <variant>
#include <vector>

#include <fluctlb/analysis/capillary_spectrum.hpp>
#include <fluctlb/analysis/interface_heights.hpp>
#include <fluctlb/runtime/any_solver.hpp>

namespace fluctlb::python {

/// A moment's index, or a transported field.
using LayerChannel = std::variant<int, Transported>;

/// A LayeredPrediction.
template <std::size_t D>
struct AnyLayers {
    virtual ~AnyLayers() = default;
    [[nodiscard]] virtual bool stable() const = 0;
    [[nodiscard]] virtual Field<1> profile(std::optional<Transported> field) const = 0;
    [[nodiscard]] virtual std::vector<Site<D - 1>> waves() const = 0;
    [[nodiscard]] virtual double variance(LayerChannel channel, int layer) const = 0;
    [[nodiscard]] virtual double ratio(LayerChannel channel, int layer,
                                       std::optional<Site<D - 1>> n) const = 0;
    [[nodiscard]] virtual std::tuple<int, int, double> worst() const = 0;
    [[nodiscard]] virtual std::vector<CapillaryMode<D - 1>>
    capillary_spectrum(const FlatInterface& profile, HeightRule rule, double length) const = 0;
};

/// A ShearedSpectrum.
template <std::size_t D>
struct AnySheared {
    virtual ~AnySheared() = default;
    [[nodiscard]] virtual std::unique_ptr<AnySheared> clone() const = 0;
    virtual void sample(const AnySolver<D>& fluid) = 0;
    [[nodiscard]] virtual std::size_t samples() const = 0;
    [[nodiscard]] virtual Estimate ratio(const Site<2>& n) const = 0;
    [[nodiscard]] virtual double predicted(const Site<2>& n) const = 0;
    [[nodiscard]] virtual Attachment attached_as(const std::string& name) = 0;
};

/// Each library exports one of these under the name of its source, and leaves out what it lacks.
template <std::size_t D>
struct Plugin {
    std::unique_ptr<AnySolver<D>> (*make)(const NamedOptions&) = nullptr;
    std::unique_ptr<AnySolver<D>> (*load)(const std::filesystem::path&) = nullptr;
    std::unique_ptr<AnyLayers<D>> (*predict_layers)(const AnySolver<D>&, int,
                                                    const std::vector<Site<D - 1>>&) = nullptr;
    std::unique_ptr<AnySheared<D>> (*sheared_spectrum)(const AnySolver<D>&) = nullptr;
    /// It tells the standard libraries apart, whose objects must not mix.
    const char* string_type = typeid(std::string).name();
};

} // namespace fluctlb::python
