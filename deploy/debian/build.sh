#!/bin/sh
# Makes a Debian package, beside ROOT, of the tree that `make install` wrote there.
# Usage: build.sh ROOT VERSION
set -eu
umask 022

root=$1
version=$2
here=$(dirname "$0")
docs=$root/usr/share/doc/vertexd
architecture=$(dpkg --print-architecture)

# Whoever builds the package answers for it.
if name=$(git config user.name 2>/dev/null) && address=$(git config user.email); then
    maintainer="$name <$address>"
else
    maintainer="$(id -un) <$(id -un)@$(uname -n)>"
fi
# The date of the last commit, so that one commit gives one package.
: "${SOURCE_DATE_EPOCH:=$(git log -1 --format=%ct 2>/dev/null || date +%s)}"
export SOURCE_DATE_EPOCH

strip --remove-section=.comment --remove-section=.note "$root"/usr/bin/*
install -D -m 644 "$here/default" "$root/etc/default/vertexd"
install -D -m 644 "$here/copyright" "$docs/copyright"
cat >"$docs/changelog" <<END
vertexd ($version) unstable; urgency=medium

  * Built from the source tree, whose git log lists the changes.

 -- $maintainer  $(date -R -u -d "@$SOURCE_DATE_EPOCH")
END
gzip -9n "$docs/changelog" "$root"/usr/share/man/man1/*

depends=$("$here/depends.sh" "$root"/usr/bin/*)
size=$(du -sk --apparent-size "$root" | cut -f1)
install -d "$root/DEBIAN"
install "$here/postinst" "$here/prerm" "$here/postrm" "$root/DEBIAN"
echo /etc/default/vertexd >"$root/DEBIAN/conffiles"
(cd "$root" && find lib usr -type f | LC_ALL=C sort | xargs md5sum >DEBIAN/md5sums)
cat >"$root/DEBIAN/control" <<END
Package: vertexd
Version: $version
Architecture: $architecture
Maintainer: $maintainer
Installed-Size: $size
Depends: $depends
Section: graphics
Priority: optional
Description: HTTP service that draws 3D models and vertex data as pictures
 vertexd takes vertex buffers or a model file (STL, OBJ, PLY, OFF, glTF, 3MF,
 FBX, DAE) and answers with a PNG, JPEG or WebP. It needs no display and no GPU.
 .
 The package also holds vxthumb, which makes thumbnails of whole folders.
END
dpkg-deb --root-owner-group --build "$root" \
    "$(dirname "$root")/vertexd_${version}_$architecture.deb"
