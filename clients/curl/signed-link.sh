#!/bin/sh
# A link that shows a picture for an hour, without the token. The daemon needs a --signing-key.
# Usage: VERTEXD_SIGNING_KEY=KEY [VERTEXD_TOKEN=TOKEN] signed-link.sh [MODEL]
# Prints the link, and writes signed-link.png.
set -eu

server=${VERTEXD_URL:-http://localhost:8080}
model=${1:-$(dirname "$0")/bracket.stl}
key=${VERTEXD_SIGNING_KEY:?set it to the key of --signing-key}
asset=/v1/assets/$(sha256sum <"$model" | cut -c1-64)

curl -sS --fail-with-body -H "Authorization: Bearer ${VERTEXD_TOKEN:-}" -T "$model" \
    "$server$asset" >&2

target="$asset/render?width=256&expires=$(($(date +%s) + 3600))"
signature=$(printf %s "$target" | openssl dgst -sha256 -hmac "$key" -r | cut -c1-64)
link="$server$target&signature=$signature"

echo "$link"
curl -sS --fail-with-body "$link" -o signed-link.png
