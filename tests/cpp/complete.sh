#!/bin/sh
# complete.sh PROGRAM...: fails unless the C++ headers name every function and constant of galpha.h, and the test
# programs reach every function. They call none directly, and an inline member that nobody uses leaves no symbol.
set -eu
names() { sed 's|//.*||' "$@" | grep -oE '\b(galpha_[a-z0-9_]+\(|GALPHA_[A-Z0-9_]+\b)' | tr -d '('; }
wrapped=$(sed 's|//.*||' include/galpha.hpp include/galpha/*.hpp)
reached=$(nm -u "$@")
count=0 missing=0
for name in $(names include/galpha.h | sort -u | grep -vxE 'GALPHA_(H|VERSION_[A-Z]+)'); do
  count=$((count + 1))
  if ! printf '%s' "$wrapped" | grep -qw "$name"; then
    echo "$name is missing from galpha.hpp"
    missing=1
  elif [ "$name" != "${name#galpha_}" ] && ! printf '%s' "$reached" | grep -qE " _?$name\$"; then
    echo "no C++ test reaches $name"
    missing=1
  fi
done
[ $missing = 0 ] && [ $count -gt 0 ] && echo "galpha.hpp has all $count functions and constants"
