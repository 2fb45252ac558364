# fluctlb_precompile(NAME SOLVERS "D2Q9, MRT, ReversibleForce, FDBENoise" ... [THEORY D2Q9 ...])
#
# Adds a static library NAME with these solvers, each given as the template arguments of Solver. All
# other solvers of their lattice and precision then share its engine. THEORY adds the predictor and
# the equilibration spectrum of some lattices.
function(fluctlb_precompile name)
  set(folder ${CMAKE_CURRENT_BINARY_DIR}/${name}.precompiled)
  _fluctlb_write_precompiled(${folder} ${ARGN})
  add_library(${name} STATIC ${precompiled_sources})
  target_link_libraries(${name} PUBLIC fluctlb::fluctlb)
  target_include_directories(${name} SYSTEM PUBLIC ${folder})
  target_compile_definitions(${name} PUBLIC FLUCTLB_PRECOMPILED)
endfunction()

# Writes the header that support/precompiled.hpp includes, and the sources, which it lists in
# `precompiled_sources`: theory.cpp, engine_LATTICE_REAL.cpp and solvers_LATTICE_REAL.cpp.
function(_fluctlb_write_precompiled folder)
  cmake_parse_arguments(PARSE_ARGV 1 given "" "" "SOLVERS;THEORY")
  if(NOT given_SOLVERS OR given_UNPARSED_ARGUMENTS)
    message(FATAL_ERROR "fluctlb_precompile got \"${ARGN}\", but needs the form "
                        "fluctlb_precompile(NAME SOLVERS \"D2Q9, MRT, NoForce, FDBENoise\" ...).")
  endif()
  set(header "#pragma once\n#include <fluctlb/engine/scheme/built_in_policies.hpp>\n")
  if(given_SOLVERS MATCHES SpectralNoise)
    string(APPEND header "#include <fluctlb/noise/spectral_noise.hpp>\n")
  endif()

  set(lattices "${given_THEORY}")
  foreach(list schemes engines sources)
    set(${list} "")
  endforeach()
  foreach(solver IN LISTS given_SOLVERS)
    _fluctlb_parse_solver("${solver}" lattice scheme real)
    list(APPEND schemes "${scheme}, ${real}")
    list(APPEND schemes_of_${lattice}_${real} "${scheme}, ${real}")
    list(APPEND engines "${lattice}, ${real}")
  endforeach()

  foreach(kind scheme engine lattice)
    list(REMOVE_DUPLICATES ${kind}s)
    string(TOUPPER ${kind} KIND)
    string(APPEND header "#define FLUCTLB_PRECOMPILE_BY_${KIND}(Class)")
    foreach(arguments IN LISTS ${kind}s)
      string(APPEND header " \\\n    extern template class Class<${arguments}>;")
    endforeach()
    string(APPEND header "\n")
  endforeach()
  file(CONFIGURE OUTPUT ${folder}/fluctlb_precompiled.hpp CONTENT "${header}" @ONLY)

  foreach(engine IN LISTS engines)
    string(REPLACE ", " _ key "${engine}")
    _fluctlb_add_source(${folder}/solvers_${key}.cpp "theory/dual_scheme.hpp"
                        "detail::SchemeCode;detail::DualCode" "${schemes_of_${key}}")
    _fluctlb_add_source(${folder}/engine_${key}.cpp "coupling/particles.hpp;io/checkpoint.hpp"
      "detail::Engine;detail::BoundarySetup;detail::WallChanges;detail::OutsideChanges;detail::Suspension;detail::ColloidChanges;detail::Observables;detail::StoredRun;detail::CoupledFluid"
      "${engine}")
  endforeach()
  if(lattices)
    _fluctlb_add_source(${folder}/theory.cpp "analysis/equilibration_spectrum.hpp;theory/prediction.hpp"
                        "Prediction;EquilibrationSpectrum" "${lattices}")
  endif()
  set(precompiled_sources ${sources} PARENT_SCOPE)
endfunction()

# From "D2Q9, MRT" to its lattice, its scheme with the default policies filled in, and its precision.
function(_fluctlb_parse_solver solver lattice scheme real)
  string(REGEX REPLACE "[ \t\n]" "" policies "${solver}")
  set(${real} double PARENT_SCOPE)
  if(policies MATCHES "^(.*),(float|double)$")
    set(policies "${CMAKE_MATCH_1}")
    set(${real} ${CMAKE_MATCH_2} PARENT_SCOPE)
  endif()
  if(NOT policies MATCHES "^(D2Q9|D3Q15|D3Q19|D3Q27),")
    message(FATAL_ERROR "fluctlb_precompile: the solver is \"${solver}\", but must be a built-in "
                        "lattice and policies in one pair of quotes, as in \"D2Q9, MRT\".")
  endif()
  set(${lattice} ${CMAKE_MATCH_1} PARENT_SCOPE)
  set(${scheme} "detail::SchemeFor<${policies}>" PARENT_SCOPE)
endfunction()

# Writes a source that instantiates each class for each list of arguments, and adds it to `sources`.
function(_fluctlb_add_source path headers classes argument_lists)
  set(code "")
  foreach(header IN LISTS headers)
    string(APPEND code "#include <fluctlb/${header}>\n")
  endforeach()
  string(APPEND code "namespace fluctlb {\n")
  list(REMOVE_DUPLICATES argument_lists)
  foreach(arguments IN LISTS argument_lists)
    foreach(class IN LISTS classes)
      string(APPEND code "template class ${class}<${arguments}>;\n")
    endforeach()
  endforeach()
  file(CONFIGURE OUTPUT ${path} CONTENT "${code}}\n" @ONLY)
  set(sources ${sources} ${path} PARENT_SCOPE)
endfunction()
