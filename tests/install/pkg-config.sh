#!/bin/sh
# Shared and static programs, built with nothing but galpha.pc.
. "$(dirname "$0")/common.sh"

prefix="$scratch/R&D tools"
root_make install PREFIX="$prefix"
export PKG_CONFIG_PATH="$prefix/lib/pkgconfig"
[ "$(pkg-config --modversion galpha)" = "$version" ] || fail "galpha.pc has the wrong version"

cp "$here/oscillator.c" .
eval "$CC oscillator.c -o shared $(pkg-config --cflags --libs galpha)"
(export LD_LIBRARY_PATH="$prefix/lib" && runs ./shared)
rm "$prefix"/lib/libgalpha.so*
eval "$CC oscillator.c -o static $(pkg-config --static --cflags --libs galpha)"
runs ./static
echo "pkg-config: shared and static programs run"
