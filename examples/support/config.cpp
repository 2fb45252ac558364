#include "config.hpp"

#include <algorithm>
#include <set>
#include <sstream>
#include <stdexcept>

#include <fluctlb/io/input_file.hpp>

namespace example {
namespace {

using fluctlb::detail::excerpt;

void replace_all(std::string& text, const std::string& from, const std::string& to) {
    for (std::size_t at = 0; (at = text.find(from, at)) != std::string::npos; at += to.size()) {
        text.replace(at, from.size(), to);
    }
}

std::string unquoted(const std::string& value) {
    const bool quoted =
        value.size() > 1 && value.front() == value.back() && value.find_first_of("\"'") == 0;
    return quoted ? trimmed(value.substr(1, value.size() - 2)) : value;
}

void apply_line(const std::string& line, const std::vector<Parameter>& parameters,
                std::set<std::string>& seen) {
    const std::size_t sign = line.find('=');
    if (sign == std::string::npos) {
        throw std::invalid_argument(excerpt(line) + " has no '='. Write it as in: tau = 1");
    }
    const std::string key = trimmed(line.substr(0, sign));
    const auto parameter = std::ranges::find(parameters, key, &Parameter::name);
    if (parameter == parameters.end()) {
        std::string known;
        for (const Parameter& candidate : parameters) {
            known += (known.empty() ? "" : ", ") + candidate.name;
        }
        throw std::invalid_argument("the key " + excerpt(key) + " is unknown. This example has " +
                                    known + ".");
    }
    if (!seen.insert(key).second) {
        throw std::invalid_argument("the key " + excerpt(key) + " comes twice. Keep one of them.");
    }
    parameter->set(unquoted(trimmed(line.substr(sign + 1))));
}

} // namespace

std::string config_text(const std::vector<Parameter>& parameters) {
    std::string text;
    for (const Parameter& parameter : parameters) {
        if (parameter.shapes_results) {
            text += parameter.name + " = " + parameter.get() + "\n";
        }
    }
    return text;
}

void apply_config(const std::string& text, const std::string& source,
                  const std::vector<Parameter>& parameters) {
    std::istringstream lines(text);
    std::set<std::string> seen;
    std::string line;
    for (int number = 1; std::getline(lines, line); ++number) {
        try {
            if (line = trimmed(line.substr(0, line.find('#'))); !line.empty()) {
                apply_line(line, parameters, seen);
            }
        } catch (const std::invalid_argument& error) {
            throw std::invalid_argument(source + ", line " + std::to_string(number) + ": " +
                                        error.what());
        }
    }
    if (seen.empty()) {
        throw std::invalid_argument(source + " holds no parameter. Write lines as in: tau = 1");
    }
}

std::string read_config(const std::filesystem::path& path) {
    fluctlb::detail::InputFile file(path);
    if (constexpr std::size_t longest = 1U << 16U; file.size() > longest) {
        file.fail("it has ", file.size(), " bytes, but a config file has at most ", longest,
                  ". Check the path.");
    }
    std::string text = file.read_text(file.size());
    if (const bool little = text.starts_with("\xFF\xFE"); little || text.starts_with("\xFE\xFF")) {
        std::string narrow; // UTF-16. All but comments is ASCII.
        for (std::size_t n = 2; n + 1 < text.size(); n += 2) {
            narrow += text[little ? n + 1 : n] == 0 ? text[little ? n : n + 1] : '?';
        }
        text = narrow;
    }
    replace_all(text, "\xEF\xBB\xBF", "");
    replace_all(text, "\xC2\xA0", " "); // a no-break space
    replace_all(text, "\r\n", "\n");
    replace_all(text, "\r", "\n");
    return text;
}

} // namespace example
