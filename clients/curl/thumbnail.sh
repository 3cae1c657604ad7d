#!/bin/sh
# A model file's thumbnail and measures. Use --data-binary: curl -d strips line ends.
# Usage: thumbnail.sh [MODEL]. Writes thumbnail.png and measures.json.
set -eu

server=${VERTEXD_URL:-http://localhost:8080}
model=${1:-$(dirname "$0")/bracket.stl}

curl -sS --fail-with-body --data-binary @"$model" "$server/v1/render?width=256&shadow=true" \
    -o thumbnail.png
curl -sS --fail-with-body --data-binary @"$model" "$server/v1/inspect" -o measures.json
