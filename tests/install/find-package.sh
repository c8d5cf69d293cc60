#!/bin/sh
# find_package, on an installation that has been moved.
. "$(dirname "$0")/common.sh"

root_make install PREFIX="$scratch/first" includedir=include/numerics
mv first "moved here"
build_with_cmake project -DCMAKE_PREFIX_PATH="$scratch/moved here"
echo "find_package:" $(cd project/build && echo with_*) run
