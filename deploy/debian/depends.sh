#!/bin/sh
# Prints the Depends field for these programs: what they link to, and what they load at run time.
# Usage: depends.sh PROGRAM...
set -eu

# dpkg-shlibdeps insists on running in a source package.
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
mkdir "$work/debian" "$work/programs"
touch "$work/debian/control"
cp "$@" "$work/programs"
linked=$(cd "$work" && dpkg-shlibdeps -O programs/*)

{
    echo "${linked#shlibs:Depends=}" | sed 's/, /\n/g'
    "$(dirname "$0")/../install-deps.sh" --list runtime
} | awk '!seen[$1]++ { printf "%s%s", separator, $0; separator = ", " } END { print "" }'
