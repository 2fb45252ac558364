#include "command_line.hpp"

#include <algorithm>
#include <exception>
#include <iostream>
#include <stdexcept>

#include <CLI/CLI.hpp>

#include <fluctlb/thermo/units.hpp>

#include "config.hpp"
#include "processes.hpp"

namespace example {
namespace {

void add_flags(CLI::App& app, const About& about, const std::vector<Parameter>& parameters) {
    for (const Parameter& parameter : parameters) {
        const std::string flag = "--" + parameter.name;
        if (parameter.kind.empty()) {
            app.add_flag(flag)->description(parameter.help);
            continue;
        }
        CLI::Option* option = app.add_option(flag)->description(parameter.help);
        option->type_name(parameter.kind)->default_str(parameter.get());
        if (parameter.name == "size" || parameter.name == "model") {
            option->expected(1, -1)->allow_extra_args();
        }
    }
    app.add_option("--out")
        ->description("Folder for the results")
        ->type_name("FOLDER")
        ->default_str("results/" + about.name);
    app.add_option("--config")
        ->description("Parameters, as an earlier run wrote them")
        ->type_name("FILE");
    if (about.resumable) {
        app.add_flag("--resume")->description("Go on from the checkpoint in the results' folder");
    }
    if (about.paper) {
        app.add_flag("--paper")->description("Take the paper's size and length as the defaults");
    }
}

/// Applies each source of parameters in turn; the later ones win.
void read_settings(const CLI::App& app, const About& about,
                   const std::vector<Parameter>& parameters, Settings& settings) {
    const auto given = [&](const std::string& flag) {
        return CLI::detail::join(app[flag]->results(), ",");
    };
    settings.out = app.count("--out") > 0 ? given("--out") : "results/" + about.name;
    if (about.paper && app.count("--paper") > 0) {
        about.paper(settings);
    }
    settings.resume = about.resumable && app.count("--resume") > 0;
    if (settings.resume) {
        settings.quench_at = 0; // A run that does not name it had no quench.
        apply_config(Job::saved_config(about, settings), "the checkpoint", parameters);
    }
    if (app.count("--config") > 0) {
        apply_config(read_config(given("--config")), given("--config"), parameters);
    }
    for (const Parameter& parameter : parameters) {
        if (const std::string flag = "--" + parameter.name; app.count(flag) > 0) {
            parameter.set(parameter.kind.empty() ? app[flag]->results().back() : given(flag));
        }
    }
}

void warn_of_ranges(const Settings& settings) {
    using fluctlb::Quantity;
    for (const std::string& warning : {range_warning(Quantity::temperature, settings.kT),
                                       range_warning(Quantity::velocity, settings.speed)}) {
        if (!warning.empty()) {
            std::cerr << "warning: " << warning << '\n';
        }
    }
}

void require_started(const Settings& settings) {
    if (const int asked = settings.asked_ranks; asked > 0 && asked != settings.ranks.count()) {
        throw std::invalid_argument(fluctlb::detail::text(
            "--ranks is ", asked, ", but ", settings.ranks.count(),
            " were started. Give the flag to examples/run, or start NAME_mpi with mpirun."));
    }
}

} // namespace

int run(int argc, char** argv, const About& about, Settings settings,
        const std::function<void(Job&)>& body) {
    CLI::App app(about.purpose + " All quantities are in lattice units.", about.name);
    int status = 0;
    const auto program = [&] {
        const std::vector<Parameter> parameters = parameters_of(about, settings);
        add_flags(app, about, parameters);
        app.parse(argc, argv);
        read_settings(app, about, parameters, settings);
        require_started(settings);
        warn_of_ranges(settings);

        Job job(about, settings, config_text(parameters));
        body(job);
        status = job.finish();
    };
    return with_processes([&](const fluctlb::Ranks& ranks) {
        try {
            settings.ranks = ranks;
            ranks.together(program);
            return status;
        } catch (const CLI::ParseError& error) {
            return app.exit(error);
        } catch (const Interrupted& stop) {
            std::cerr << "Stopped and saved. Go on with --resume.\n";
            return 128 + stop.signal;
        } catch (const std::exception& error) {
            std::cerr << "error: " << error.what() << '\n';
            return 1;
        }
    });
}

} // namespace example
