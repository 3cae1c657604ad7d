#!/bin/sh
# An OBJ with its material library. Each file is one part of a form, and is found by its name.
# Writes side-files.png.
set -eu

work=$(mktemp -d)
trap 'rm -r "$work"' EXIT
printf '%s\n' 'newmtl canvas' 'Kd 0.9 0.25 0.1' >"$work/tent.mtl"
printf '%s\n' 'mtllib tent.mtl' 'usemtl canvas' \
    'v -1 0 1' 'v 1 0 1' 'v 1 0 -1' 'v -1 0 -1' 'v 0 1.5 0' \
    'f 1 2 5' 'f 2 3 5' 'f 3 4 5' 'f 4 1 5' >"$work/tent.obj"

curl -sS --fail-with-body "${VERTEXD_URL:-http://localhost:8080}/v1/render" -o side-files.png \
    -F file=@"$work/tent.obj" -F file=@"$work/tent.mtl"
