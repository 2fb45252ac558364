# Shared by the run scripts: builds a preset.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
source "$root/cmake/packages.sh"

# configure PRESET
configure() {
    [[ -f $root/build/$1/build.ninja ]] || cmake -S "$root" --preset "$1" --log-level=WARNING >/dev/null
}

# build PRESET [TARGET]
build() {
    configure "$1"
    cmake --build "$root/build/$1" --parallel "$(getconf _NPROCESSORS_ONLN)" --target "${2:-all}" >&2
}

allow_mpirun() {
    set -a
    source "$root/cmake/one_machine.env"
    set +a
}

# with_mpi PRESET: adds the MPI programs to a build, and lets mpirun start them on this machine.
with_mpi() {
    install "${mpi_packages[@]}"
    if ! grep -qsx 'FLUCTLB_MPI:BOOL=ON' "$root/build/$1/CMakeCache.txt"; then
        cmake -S "$root" --preset "$1" -DFLUCTLB_MPI=ON --log-level=WARNING >/dev/null
    fi
    allow_mpirun
}

# python_environment NAME MODULES PIP_ARGUMENT...: makes build/NAME, unless it has those modules.
python_environment() {
    local folder=$root/build/$1
    if ! "$folder/bin/python" -c "import $2" 2>/dev/null; then
        "$(python_with ensurepip)" -m venv "$folder"
        "$folder/bin/pip" install --quiet "${@:3}"
    fi
}

# python_package: installs this checkout's package into build/python, and puts that on the path.
python_package() {
    install "${library_packages[@]}" python3-dev python3-venv
    python_environment python 'hypothesis, ipykernel, nbclient, pytest' hypothesis ipykernel nbclient pytest
    export PATH=$root/build/python/bin:$PATH FLUCTLB_CACHE=$root/build/python/cache
    pip install --quiet "$root"
}
