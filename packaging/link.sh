#!/bin/sh
# link.sh FROM TO: makes the libraries for installation in TO, from what cargo built in FROM.
#
# Cargo's own have two faults for that. The shared one has no soname, and giving it one would break programs that are
# linked in the checkout. The static one exports all of Rust's runtime, and so clashes with other Rust libraries.
set -eu
root=$(dirname "$0")/..
. "$root/packaging/names.sh"
from=$1 to=$2
mkdir -p "$to"
rm -f "$to/libgalpha.a" "$to/$real_name"

if [ "$(uname -s)" = Darwin ]; then
  cp "$from/libgalpha.a" "$to/libgalpha.a"
  cp "$from/$link_name" "$to/$real_name"
  install_name_tool -id "@rpath/$soname" "$to/$real_name"
else
  object=$to/galpha.o
  wanted=$(${NM:-nm} -D --defined-only "$from/$link_name" | awk '$3 ~ /^galpha_/ { print "-u", $3 }')
  # Groups are dissolved, or the final link could drop one of ours for another Rust library's of the same name.
  ${LD:-ld} -r --gc-sections --force-group-allocation $wanted -o "$object" "$from/libgalpha.a"
  # Binutils aborts on rustc's bitcode if it finds an older LLVM's plugin.
  ${OBJCOPY:-objcopy} --strip-debug --remove-section=.llvmbc --remove-section=.llvmcmd "$object"
  # The code that was dropped leaves its references behind, which could fail a later link.
  ${NM:-nm} -u "$object" | awk '{ print $2 }' >"$object.undefined"
  ${OBJCOPY:-objcopy} --strip-unneeded-symbols="$object.undefined" --wildcard --keep-global-symbol='galpha_*' "$object"
  ${AR:-ar} rcs "$to/libgalpha.a" "$object"
  # The pool's threads outlive a dlclose, so the library must stay loaded.
  ${CC:-cc} -shared ${LDFLAGS:-} -Wl,-soname,"$soname" -Wl,-z,defs,-z,relro,-z,now,-z,noexecstack,-z,nodelete \
    -o "$to/$real_name" "$object" -lpthread -ldl -lm
  rm "$object" "$object.undefined"
fi
ln -sf "$real_name" "$to/$soname"
ln -sf "$soname" "$to/$link_name"
