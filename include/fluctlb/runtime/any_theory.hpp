// A Prediction and an EquilibrationSpectrum of any lattice. Their members are those of the
// originals.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include <fluctlb/analysis/estimate.hpp>
#include <fluctlb/analysis/ratio_table.hpp>
#include <fluctlb/io/checkpoint.hpp>

namespace fluctlb {

template <std::size_t D>
class AnySolver;

namespace detail {
template <class Fluid>
class SpectrumModel;
template <class Lattice>
class PredictionModel;
} // namespace detail

template <std::size_t D>
class AnyPrediction {
public:
    struct WorstMode {
        int moment;
        Site<D> n;
        double ratio;
    };

    AnyPrediction(const AnyPrediction&) = delete;
    AnyPrediction& operator=(const AnyPrediction&) = delete;
    virtual ~AnyPrediction() = default;

    [[nodiscard]] virtual bool stable() const = 0;
    [[nodiscard]] virtual double growth_factor() const = 0;
    [[nodiscard]] virtual Site<D> fastest_growing() const = 0;
    [[nodiscard]] virtual double slowest_relaxation_time() const = 0;
    [[nodiscard]] virtual bool damped(const Site<D>& n) const = 0;
    [[nodiscard]] virtual double ratio(detail::Channel channel, const Site<D>& n) const = 0;
    [[nodiscard]] virtual double ratio_after_jump(detail::Channel channel, const Site<D>& n,
                                                  std::int64_t steps, double earlier_kT) const = 0;
    [[nodiscard]] virtual double line_shape(detail::Channel channel, const Site<D>& n,
                                            double omega) const = 0;
    [[nodiscard]] virtual std::vector<Bin> by_shell(detail::Channel channel,
                                                    double width) const = 0;
    [[nodiscard]] virtual std::vector<Bin> by_angle(detail::Channel channel, double k_min,
                                                    double k_max, int sectors) const = 0;
    [[nodiscard]] virtual WorstMode worst() const = 0;

private:
    template <class Lattice>
    friend class detail::PredictionModel;
    AnyPrediction() = default;
};

template <std::size_t D>
class AnySpectrum {
public:
    AnySpectrum(const AnySpectrum&) = delete;
    AnySpectrum& operator=(const AnySpectrum&) = delete;
    virtual ~AnySpectrum() = default;

    [[nodiscard]] virtual std::unique_ptr<AnySpectrum> clone() const = 0;

    /// Takes a fluid with the policies of the one that it was made from.
    virtual void sample(const AnySolver<D>& fluid) = 0;
    [[nodiscard]] virtual std::size_t samples() const = 0;
    [[nodiscard]] virtual bool damped(const Site<D>& n) const = 0;
    [[nodiscard]] virtual Estimate ratio(detail::Channel channel, const Site<D>& n) const = 0;
    [[nodiscard]] virtual std::vector<Bin> by_shell(detail::Channel channel,
                                                    double width) const = 0;
    [[nodiscard]] virtual std::vector<Bin> by_angle(detail::Channel channel, double k_min,
                                                    double k_max, int sectors) const = 0;
    /// For a checkpoint.
    [[nodiscard]] virtual Attachment attached_as(const std::string& name) = 0;

private:
    template <class Fluid>
    friend class detail::SpectrumModel;
    AnySpectrum() = default;
};

} // namespace fluctlb
