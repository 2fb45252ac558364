// VTK image data for ParaView: one point for each site, in binary.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include <fluctlb/core/field.hpp>
#include <fluctlb/io/parallel_file.hpp>
#include <fluctlb/io/xml.hpp>
#include <fluctlb/lattice/slots.hpp>

namespace fluctlb {

/// Where the sites lie. By default, at their own coordinates.
struct VtkGeometry {
    double spacing = 1;
    std::array<double, 3> origin{};
};

/// A point array: a scalar, or the components of a vector or tensor. Two components get a third of
/// 0, which ParaView needs to see a vector.
template <std::size_t D>
struct NamedField {
    NamedField(std::string label, Field<D> scalar) : name(std::move(label)) {
        components.push_back(std::move(scalar));
    }
    NamedField(std::string label, std::vector<Field<D>> parts)
        : name(std::move(label)), components(std::move(parts)) {}

    std::string name;
    std::vector<Field<D>> components;
};

namespace detail {

inline void require_geometry(const VtkGeometry& geometry) {
    require_above("the spacing", geometry.spacing, 0, "It is the distance between sites.");
    if (!std::all_of(geometry.origin.begin(), geometry.origin.end(), is_finite)) {
        refuse("the origin is ", geometry.origin, ", but must be finite. It is where site 0 lies.");
    }
}

template <std::size_t D>
std::size_t vtk_components(const NamedField<D>& field) {
    return field.components.size() == 2 ? 3 : field.components.size();
}

/// The size that all of the fields share.
template <std::size_t D>
Site<D> common_shape(const std::vector<NamedField<D>>& fields) {
    if (fields.empty()) {
        refuse("there are 0 fields to write. Give at least one, as {name, field}.");
    }
    std::set<std::string> names;
    for (const NamedField<D>& field : fields) {
        if (field.name.empty() || field.components.empty() || !names.insert(field.name).second) {
            refuse("the field ", excerpt(field.name), " has ", field.components.size(),
                   " components. Give each field one or more, and a name of its own.");
        }
        for (const Field<D>& component : field.components) {
            if (const Site<D>& first = fields[0].components[0].shape();
                component.shape() != first) {
                refuse("the field ", excerpt(field.name), " has size ", component.shape(),
                       ", but the first has ", first, ". Write them to different files.");
            }
        }
    }
    return fields[0].components[0].shape();
}

/// Names the first field with this many components, which filters then take by default.
template <std::size_t D>
std::string active_array(const char* role, std::size_t components,
                         const std::vector<NamedField<D>>& fields) {
    const auto first = std::ranges::find(fields, components, vtk_components<D>);
    return first == fields.end() ? "" : xml_attribute(role, first->name);
}

template <std::size_t D>
std::string vti_header(const std::vector<NamedField<D>>& fields, const Site<D>& size,
                       const VtkGeometry& geometry) {
    require_geometry(geometry);
    std::array<int, 6> extent{};
    for (std::size_t axis = 0; axis < D; ++axis) {
        extent[2 * axis + 1] = size[axis] - 1;
    }
    const double h = geometry.spacing;
    std::string xml = "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<VTKFile type=\"ImageData\" "
                      "version=\"1.0\" byte_order=\"LittleEndian\" header_type=\"UInt64\">\n";
    xml += "<ImageData" + xml_attribute("WholeExtent", to_text(extent)) +
           xml_attribute("Origin", to_text(geometry.origin)) +
           xml_attribute("Spacing", to_text(std::array{h, h, h})) + ">\n<Piece" +
           xml_attribute("Extent", to_text(extent)) + ">\n<PointData" +
           active_array("Scalars", 1, fields) + active_array("Vectors", 3, fields) + ">\n";
    std::uint64_t offset = 0;
    for (const NamedField<D>& field : fields) {
        xml += "<DataArray type=\"Float64\" format=\"appended\"" +
               xml_attribute("Name", field.name) +
               xml_attribute("NumberOfComponents", to_text(vtk_components(field))) +
               xml_attribute("offset", to_text(offset)) + "/>\n";
        offset += sizeof offset + volume(size) * vtk_components(field) * sizeof(double);
    }
    return xml + "</PointData>\n</Piece>\n</ImageData>\n<AppendedData encoding=\"raw\">\n_";
}

/// Its length in bytes, and then the components of each site in turn. The field is that of a block,
/// which holds whole rows.
template <std::size_t D>
void append_array(ParallelFile& file, const NamedField<D>& field, const Block<D>& block,
                  const Site<D>& size) {
    const std::size_t width = vtk_components(field);
    const std::uint64_t bytes = volume(size) * width * sizeof(double);
    file.write_common(&bytes, sizeof bytes);
    const std::uint64_t start = file.position();
    const auto row_sites = static_cast<std::size_t>(size[0]);
    std::vector<double> row(row_sites * width);
    for (std::size_t first = 0; first < volume(block.size); first += row_sites) {
        for (std::size_t c = 0; c < field.components.size(); ++c) {
            for (std::size_t x = 0; x < row_sites; ++x) {
                row[x * width + c] = field.components[c].data()[first + x];
            }
        }
        file.skip_to(start + index_of(site_in(block, first), size) * width * sizeof(double));
        file.write_own(row.data(), row.size() * sizeof(double));
    }
    file.skip_to(start + bytes);
}

/// Each rank gives the fields of its block.
template <std::size_t D>
void write_blocks(const std::vector<NamedField<D>>& fields, const Block<D>& block,
                  const Site<D>& size, const Collectives& collectives,
                  const std::filesystem::path& path, const VtkGeometry& geometry) {
    static_assert(D <= 3, "fluctlb: VTK has three axes at most. Write a slice.");
    const std::string header = vti_header(fields, size, geometry);
    collectives.synchronize(header);
    ParallelFile::write(path, collectives, [&](ParallelFile& file) {
        file.write_common(header);
        for (const NamedField<D>& field : fields) {
            append_array(file, field, block, size);
        }
        file.write_common("\n</AppendedData>\n</VTKFile>\n");
    });
}

} // namespace detail

/// Any fields of one size. Any older file stays until the new one is whole.
template <std::size_t D>
void write_vti(const std::vector<NamedField<D>>& fields, const std::filesystem::path& path,
               const VtkGeometry& geometry = {}) {
    const Site<D> size = detail::common_shape(fields);
    detail::write_blocks(fields, {{}, size}, size, {}, path, geometry);
}

/// The point arrays `density` and `velocity` of a fluid as it is now, and `composition`,
/// `relative_temperature` and `solid` if it has them.
/// Across ranks it is the same file, to which each writes its block.
template <class Fluid>
    requires requires(const Fluid& fluid) { fluid.density(Sites::own); }
void write_vti(const Fluid& fluid, const std::filesystem::path& path,
               const VtkGeometry& geometry = {}) {
    constexpr std::size_t D = std::tuple_size_v<typename Fluid::Vector>;
    const detail::Collectives collectives = detail::collectives_of(fluid);
    const auto write = [&] {
        auto flow = fluid.flow(Sites::own);
        std::vector<NamedField<D>> fields;
        fields.emplace_back("density", std::move(flow.density));
        fields.emplace_back("velocity", std::move(flow.velocity[0]));
        for (std::size_t axis = 1; axis < D; ++axis) {
            fields.back().components.push_back(std::move(flow.velocity[axis]));
        }
        if constexpr (requires { fluid.composition(); }) {
            if (detail::holds_field(fluid, Transported::composition)) {
                fields.emplace_back("composition", fluid.composition(Sites::own));
            }
        }
        if constexpr (requires { fluid.relative_temperature(); }) {
            if (detail::holds_field(fluid, Transported::relative_temperature)) {
                fields.emplace_back("relative_temperature", fluid.relative_temperature(Sites::own));
            }
        }
        if (fluid.walls() + fluid.reservoirs() + fluid.colloids() > 0) {
            fields.emplace_back("solid", fluid.solid(Sites::own));
        }
        detail::write_blocks(fields, fluid.block(), fluid.options().size, collectives, path,
                             geometry);
    };
    collectives.call(write, "write_vti");
}

} // namespace fluctlb
