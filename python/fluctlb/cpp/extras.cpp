// What few runs need of a solver, and takes long to compile. The macros are those of solver.cpp.
#include <fluctlb/analysis/sheared_spectrum.hpp>
#include <fluctlb/noise/spectral_noise.hpp>
#include <fluctlb/runtime/theory_models.hpp>
#include <fluctlb/theory/layered_prediction.hpp>

#include "plugin.hpp"

namespace {

using namespace fluctlb;
using Fluid = Solver<LATTICE, THREE_POLICIES, REAL>;
constexpr std::size_t dimension = Fluid::Lattice::dimension;
using Wave = Site<dimension - 1>;

class Layers final : public python::AnyLayers<dimension> {
public:
    Layers(const Fluid& fluid, int axis, const std::vector<Wave>& waves)
        : own_(fluid, axis, waves) {}

    [[nodiscard]] bool stable() const override { return own_.stable(); }
    [[nodiscard]] Field<1> profile(std::optional<Transported> field) const override {
        return field ? own_.profile(*field) : own_.density();
    }
    [[nodiscard]] std::vector<Wave> waves() const override { return own_.waves(); }
    [[nodiscard]] double variance(python::LayerChannel channel, int layer) const override {
        return std::visit([&](auto a) { return own_.variance(a, layer); }, channel);
    }
    [[nodiscard]] double ratio(python::LayerChannel channel, int layer,
                               std::optional<Wave> n) const override {
        return std::visit(
            [&](auto a) { return n ? own_.ratio(a, layer, *n) : own_.ratio(a, layer); }, channel);
    }
    [[nodiscard]] std::tuple<int, int, double> worst() const override {
        const auto [moment, layer, ratio] = own_.worst();
        return {moment, layer, ratio};
    }
    [[nodiscard]] std::vector<CapillaryMode<dimension - 1>>
    capillary_spectrum(const FlatInterface& profile, HeightRule rule,
                       double length) const override {
        return own_.capillary_spectrum(profile, rule, length);
    }

private:
    LayeredPrediction<Fluid::Lattice> own_;
};

class Sheared final : public python::AnySheared<dimension> {
public:
    explicit Sheared(const Fluid& fluid) : own_(fluid) {}

    [[nodiscard]] std::unique_ptr<AnySheared> clone() const override {
        return std::make_unique<Sheared>(*this);
    }
    void sample(const AnySolver<dimension>& fluid) override {
        own_.sample(detail::same_kind<Fluid>(fluid));
    }
    [[nodiscard]] std::size_t samples() const override { return own_.samples(); }
    [[nodiscard]] Estimate ratio(const Site<2>& n) const override { return own_.ratio(n); }
    [[nodiscard]] double predicted(const Site<2>& n) const override { return own_.predicted(n); }
    [[nodiscard]] Attachment attached_as(const std::string& name) override { return {name, own_}; }

private:
    ShearedSpectrum own_;
};

const python::Plugin<dimension> plugin{
    .predict_layers =
        [](const AnySolver<dimension>& fluid, int axis,
           const std::vector<Wave>& waves) -> std::unique_ptr<python::AnyLayers<dimension>> {
        return std::make_unique<Layers>(detail::same_kind<Fluid>(fluid), axis, waves);
    },
    .sheared_spectrum =
        [](const AnySolver<dimension>& fluid) -> std::unique_ptr<python::AnySheared<dimension>> {
        return std::make_unique<Sheared>(detail::same_kind<Fluid>(fluid));
    }};

} // namespace

extern "C" [[gnu::visibility("default")]] const void* fluctlb_extras() {
    return &plugin;
}
