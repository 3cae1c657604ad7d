#!/bin/sh
# Uploads a model once, then asks for a sheet of views and a turntable.
# Usage: views.sh [MODEL]. Writes views.png and turntable.webp.
set -eu

server=${VERTEXD_URL:-http://localhost:8080}
model=${1:-$(dirname "$0")/bracket.stl}
asset=$server/v1/assets/$(sha256sum <"$model" | cut -c1-64)

curl -sS --fail-with-body -T "$model" "$asset"
curl -sS --fail-with-body "$asset/render?views=front,top,iso&width=256&edges=sharp" -o views.png
curl -sS --fail-with-body "$asset/render?turntable=12&width=128&format=webp" -o turntable.webp
