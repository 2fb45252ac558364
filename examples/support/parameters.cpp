#include "parameters.hpp"

#include <algorithm>
#include <cctype>
#include <limits>
#include <stdexcept>

#include <fluctlb/core/errors.hpp>
#include <fluctlb/support/number_text.hpp>

namespace example {
namespace {

using fluctlb::detail::from_text;
using fluctlb::detail::text;
using fluctlb::detail::to_text;

template <class... Parts>
[[noreturn]] void refuse(const std::string& name, const std::string& given, const Parts&... rule) {
    throw std::invalid_argument(text("--", name, " is '", given, "', but ", rule...));
}

std::vector<std::string> split(const std::string& given, const char* separators) {
    std::vector<std::string> pieces;
    for (std::size_t start = 0; start <= given.size();) {
        const std::size_t end = std::min(given.find_first_of(separators, start), given.size());
        pieces.push_back(trimmed(given.substr(start, end - start)));
        start = end + 1;
    }
    return pieces;
}

template <class Item>
std::string join(const std::vector<Item>& items, const char* separator) {
    std::string all;
    for (const Item& item : items) {
        all += text(all.empty() ? "" : separator, item);
    }
    return all;
}

template <class Integer>
Integer whole_number(const std::string& name, const std::string& given, Integer least,
                     Integer most = std::numeric_limits<Integer>::max()) {
    Integer value{};
    if (!from_text(given, value) || value < least || value > most) {
        refuse(name, given, "must be a whole number from ", least, " to ", most,
               ", in plain digits.");
    }
    return value;
}

template <class Integer>
Parameter count(const std::string& name, Integer& value, Integer least, const std::string& help,
                Integer most = std::numeric_limits<Integer>::max()) {
    return {
        name, "N", help, [&value, least] { return value < least ? "" : to_text(value); },
        [=, &value](const std::string& given) { value = whole_number(name, given, least, most); }};
}

Parameter real(const std::string& name, double& value, const std::string& help) {
    return {name, "X", help,
            [&value] { return to_text(fluctlb::detail::MaybeAutomatic<double>{value}); },
            [name, &value, may_be_left = value == fluctlb::automatic](const std::string& given) {
                if (may_be_left && given == "automatic") {
                    value = fluctlb::automatic;
                } else if (!from_text(given.substr(given.starts_with('+') ? 1 : 0), value)) {
                    refuse(name, given,
                           "must be a number with a decimal point, as in 0.5 or 1e-7.");
                }
            }};
}

/// A comma also joins lengths, as in 64,64. But before three digits it may as well group them.
bool has_thousands_separator(const std::string& given) {
    for (const std::string& length : split(given, "xX")) {
        const std::vector<std::string> groups = split(length, ",");
        if (std::any_of(groups.begin() + 1, groups.end(),
                        [](const std::string& group) { return group.size() == 3; })) {
            return true;
        }
    }
    return false;
}

Parameter box(std::vector<int>& size, bool takes_3d) {
    return {"size", takes_3d ? "NXxNY[xNZ]" : "NXxNY",
            takes_3d ? "Sites along x, y and, for D3Q19, z" : "Sites along x and y",
            [&size] { return join(size, "x"); },
            [&size, takes_3d](const std::string& given) {
                const std::vector<std::string> lengths = split(given, "xX,");
                if (has_thousands_separator(given)) {
                    refuse("size", given,
                           "may hold a thousands separator. Write plain digits, and join lengths "
                           "with x, as in 1024x64.");
                }
                if (lengths.size() > (takes_3d ? 3 : 2)) {
                    refuse("size", given,
                           takes_3d ? "takes up to three lengths, as in 64, 128x32 or 32x32x16."
                                    : "takes one or two lengths, as in 64 or 128x32.");
                }
                size.resize(std::max<std::size_t>(lengths.size(), 2));
                for (std::size_t axis = 0; axis < size.size(); ++axis) {
                    size[axis] = whole_number("size", lengths[axis % lengths.size()], 1);
                }
            }};
}

Parameter model_list(std::vector<std::string>& models, const std::vector<std::string>& known) {
    return {"model", "LIST", "Any of " + join(known, ", ") + ", separated by commas",
            [&models] { return join(models, ","); },
            [&models, known](const std::string& given) {
                models.clear();
                for (const std::string& name : split(given, ",")) {
                    if (std::ranges::count(known, name) == 0 ||
                        std::ranges::count(models, name) > 0) {
                        refuse("model", given, "takes any of ", join(known, ", "), ", each once.");
                    }
                    models.push_back(name);
                }
            }};
}

Parameter image_file(std::string& path) {
    return {"image", "FILE", "A 2D or 3D .npy array that is 0 in the pores; it replaces --size",
            [&path] { return path; },
            [&path](const std::string& given) {
                if (given.find_first_of("#\r\n") != std::string::npos || given != trimmed(given)) {
                    refuse("image", given,
                           "a config file cannot hold a #, a line break or spaces at the ends. "
                           "Rename the file, or give a link to it.");
                }
                path = given;
            }};
}

Parameter precision(bool& single) {
    return {"float", "", "Single precision, at twice the speed",
            [&single] { return to_text(single); },
            [&single](std::string given) {
                std::ranges::transform(given, given.begin(),
                                       [](unsigned char c) { return std::tolower(c); });
                if (!from_text(given, single)) {
                    refuse("float", given, "must be true or false.");
                }
            }};
}

} // namespace

std::string trimmed(const std::string& text) {
    const char* blanks = " \t\r\n";
    const std::size_t first = text.find_first_not_of(blanks);
    return first == std::string::npos
               ? ""
               : text.substr(first, text.find_last_not_of(blanks) + 1 - first);
}

std::vector<Parameter> parameters_of(const About& about, Settings& s) {
    std::vector<Parameter> all{box(s.size, about.takes_3d)};
    const auto add = [&](bool applies, Parameter parameter, bool shapes_results = true) {
        if (applies) {
            all.push_back(std::move(parameter));
            all.back().shapes_results = shapes_results;
        }
    };
    const auto add_real = [&](const char* name, double& value, const char* help) {
        add(value > 0, real(name, value, help));
    };
    constexpr std::int64_t most_steps = 1'000'000'000'000'000;
    add(s.steps > 0, count<std::int64_t>("steps", s.steps, 1,
                                         "Steps to measure over, after any warm-up", most_steps));
    add(s.snapshots > 0, count("snapshots", s.snapshots, 2, "Snapshots within those steps"));
    add(s.steps > 0 && s.kT > 0, count<std::uint64_t>("seed", s.seed, 0, "Seed of the noise"));
    add(!s.models.empty(), model_list(s.models, about.models));
    add_real("density", s.density, "Mean density; the liquid's is 1");
    add_real("kT", s.kT, "Temperature");
    add_real("tau", s.tau, "Relaxation time");
    add_real("kappa", s.kappa, "Square-gradient coefficient");
    add_real("sound-speed", s.sound_speed, "Sound speed in the liquid");
    add_real("beta", s.beta, "Depth of Landau's double well");
    add_real("vapor", s.vapor, "The vapor's density; the liquid's is 1");
    add(s.vapor > 0 && s.kT > 0,
        real("least-density", s.least_density,
             "The floor of the model balanced; by default half of the vapor's density"));
    add_real("viscosity-ratio", s.viscosity_ratio,
             "The liquid's kinematic viscosity over the vapor's");
    add_real("speed", s.speed,
             "Speed of the moving drop, the sliding wall or plane, or a lone settling sphere");
    add(about.takes_period,
        count<std::int64_t>("period", s.period, 0,
                            "Steps in one cycle of the shaken lid; at 0 it slides", most_steps));
    add(about.takes_quench,
        count<std::int64_t>("quench-at", s.quench_at, 0, "Steps in one phase, before the quench",
                            most_steps));
    add_real("friction", s.friction, "Friction between a particle and the fluid");
    add_real("radius", s.radius, "Radius of a colloid");
    add_real("colloid-density", s.colloid_density, "Density of a colloid");
    add(s.mobility > 0,
        real("composition", s.composition, "Mean composition; the phases have -1 and 1"));
    add_real("mobility", s.mobility, "Mobility of the composition");
    add_real("capacity", s.capacity, "Heat capacity of a site");
    add_real("expansion", s.expansion, "Pressure for each unit of relative temperature");
    add_real("conductivity", s.conductivity, "Thermal conductivity");
    add_real("heating", s.heating, "The lid's relative temperature less the floor's");
    add(s.runs > 0, count("runs", s.runs, 2, "Runs to average over"));
    add(s.ruptures > 0, count("ruptures", s.ruptures, 1,
                              "Runs until the film breaks: at 10 kT, and then each at a tenth", 8));
    add(about.takes_image, image_file(s.image));
    add(about.takes_float, precision(s.single_precision));
    add(true, count("threads", s.threads, 1, "Threads of each rank; by default all cores are used"),
        false);
    add(about.takes_ranks,
        count("ranks", s.asked_ranks, 1, "MPI processes, which examples/run starts", 4096), false);
    add(about.resumable,
        count<std::int64_t>("checkpoint-every", s.checkpoint_every, 1, "Steps between checkpoints"),
        false);
    return all;
}

} // namespace example
