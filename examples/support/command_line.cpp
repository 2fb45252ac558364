#include "command_line.hpp"

#include <algorithm>
#include <charconv>
#include <exception>
#include <iostream>
#include <limits>
#include <stdexcept>

#include <CLI/CLI.hpp>

namespace example {
namespace {

/// Decimal digits only: CLI11's own conversion reads 010 as 8, and -1 as a huge seed.
template <class Integer>
Integer whole_number(const std::string& flag, const std::string& text, Integer least) {
    Integer value{};
    const char* end = text.data() + text.size();
    const auto [stop, error] = std::from_chars(text.data(), end, value);
    if (error != std::errc{} || stop != end || value < least) {
        throw std::invalid_argument(
            flag + " is '" + text + "', but must be a whole number from " + std::to_string(least) +
            " to " + std::to_string(std::numeric_limits<Integer>::max()) + ", in plain digits.");
    }
    return value;
}

template <class Integer>
void add_count(CLI::App& app, const std::string& flag, Integer& value, Integer least,
               const std::string& help) {
    app.add_option_function<std::string>(
           flag,
           [&value, flag, least](const std::string& text) {
               value = whole_number(flag, text, least);
           },
           help)
        ->type_name("N")
        ->default_str(value < least ? "" : std::to_string(value));
}

std::vector<int> parse_size(const std::vector<std::string>& words, bool takes_3d) {
    const std::string given = CLI::detail::join(words, "x");
    std::string text = given;
    std::replace(text.begin(), text.end(), ',', 'x');
    const std::vector<std::string> lengths = CLI::detail::split(text, 'x');
    if (text.empty() || lengths.size() > (takes_3d ? 3 : 2) || text.back() == 'x') {
        throw std::invalid_argument("--size is '" + given + "', but takes " +
                                    (takes_3d ? "up to three lengths, as in 64, 128x32 or 32x32x16."
                                              : "one or two lengths, as in 64 or 128x32."));
    }
    std::vector<int> size;
    for (const std::string& length : lengths) {
        size.push_back(whole_number("--size", length, 1));
    }
    size.resize(std::max<std::size_t>(size.size(), 2), size[0]);
    return size;
}

void add_run_flags(CLI::App& app, const About& about, Settings& settings) {
    app.add_option_function<std::vector<std::string>>(
           "--size", [&](const auto& words) { settings.size = parse_size(words, about.takes_3d); },
           about.takes_3d ? "Sites along x, y and, for D3Q19, z" : "Sites along x and y")
        ->type_name(about.takes_3d ? "NXxNY[xNZ]" : "NXxNY")
        ->default_str(CLI::detail::join(settings.size, "x"));
    if (settings.steps > 0) {
        add_count<std::int64_t>(app, "--steps", settings.steps, 1,
                                "Steps to measure over, after the warm-up");
        add_count<std::uint64_t>(app, "--seed", settings.seed, 0, "Seed of the noise");
    }
    if (settings.snapshots > 0) {
        add_count(app, "--snapshots", settings.snapshots, 2, "Snapshots within those steps");
    }
    add_count(app, "--threads", settings.threads, 1, "Threads; by default one for each core");
    app.add_option_function<std::string>(
           "--out", [&](const std::string& folder) { settings.out = folder; },
           "Folder for the results")
        ->default_str(settings.out.string());
    if (about.takes_float) {
        app.add_flag("--float", settings.single_precision, "Single precision, at twice the speed");
    }
    if (about.paper) {
        app.add_flag("--paper")->description("Take the paper's size and length as the defaults");
    }
}

void add_fluid_flags(CLI::App& app, const About& about, Settings& settings) {
    if (!settings.models.empty()) {
        app.add_option("--model", settings.models, "Models, separated by commas")
            ->delimiter(',')
            ->check(CLI::IsMember(about.models))
            ->capture_default_str();
    }
    const auto add_parameter = [&](const std::string& flag, double& value,
                                   const std::string& help) {
        if (value > 0) {
            app.add_option(flag, value, help)->capture_default_str();
        }
    };
    add_parameter("--density", settings.density, "Mean density; the liquid's is 1");
    add_parameter("--kT", settings.kT, "Temperature");
    add_parameter("--tau", settings.tau, "Relaxation time");
    add_parameter("--kappa", settings.kappa, "Square-gradient coefficient");
    add_parameter("--sound-speed", settings.sound_speed, "Sound speed in the liquid");
    add_parameter("--beta", settings.beta, "Depth of Landau's double well");
    add_parameter("--vapor", settings.vapor, "The vapor's density; the liquid's is 1");
    add_parameter("--viscosity-ratio", settings.viscosity_ratio,
                  "The liquid's kinematic viscosity over the vapor's");
    add_parameter("--speed", settings.speed, "Speed of the flow that carries the moving drop");
}

} // namespace

int run(int argc, char** argv, const About& about, Settings defaults,
        const std::function<int(const Settings&)>& body) {
    CLI::App app(about.purpose + " All quantities are in lattice units.", about.name);
    try {
        defaults.out = std::filesystem::path("results") / about.name;
        if (about.paper && std::find(argv, argv + argc, std::string("--paper")) != argv + argc) {
            about.paper(defaults);
        }
        add_run_flags(app, about, defaults);
        add_fluid_flags(app, about, defaults);
        app.parse(argc, argv);
        return body(defaults);
    } catch (const CLI::ParseError& error) {
        return app.exit(error);
    } catch (const std::exception& error) {
        std::cerr << "error: " << error.what() << '\n';
        return 1;
    }
}

} // namespace example
