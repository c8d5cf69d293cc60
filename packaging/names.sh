# Sets the version, and the names of the shared library. `root` is the top of the source.

version=$(sed -n 's/^version = "\(.*\)"$/\1/p' "$root/Cargo.toml" | head -n 1)
major=${version%%.*}
if [ "$(uname -s)" = Darwin ]; then
  link_name=libgalpha.dylib soname=libgalpha.$major.dylib real_name=libgalpha.$version.dylib
else
  link_name=libgalpha.so soname=libgalpha.so.$major real_name=libgalpha.so.$version
fi
