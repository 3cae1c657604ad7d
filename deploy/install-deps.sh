#!/bin/sh
# Installs whichever packages of the named groups in packages.txt are missing.
# Usage: install-deps.sh [--list] GROUP...
set -eu

list_only=false
if [ "${1:-}" = --list ]; then
    list_only=true
    shift
fi

list=$(dirname "$0")/packages.txt
for group in "$@"; do
    grep -q "^$group " "$list" || { echo "$list has no group $group." >&2 && exit 2; }
done
packages=$(for group in "$@"; do
    sed -n "s/^$group //p" "$list"
done | tr ' ' '\n' | sort -u)

if $list_only; then
    echo "$packages"
    exit
fi
if ! command -v dpkg-query >/dev/null; then
    echo "Not a Debian system: see deploy/packages.txt for what to install." >&2
    exit
fi

installed=$(dpkg-query -W -f '${db:Status-Status} ${Package}\n' | sed -n 's/^installed //p')
missing=
for package in $packages; do
    echo "$installed" | grep -qxF "$package" && continue
    # These serve as well if they came from elsewhere, and Debian's would conflict with them.
    case $package in
    nodejs | npm) command -v npm >/dev/null && continue ;;
    kubernetes-client) command -v kubectl >/dev/null && continue ;;
    docker-compose) docker compose version >/dev/null 2>&1 && continue ;;
    esac
    missing="$missing $package"
done
[ -n "$missing" ] || exit 0

echo "Installing:$missing" >&2
as_root=
[ "$(id -u)" = 0 ] || as_root=sudo
$as_root apt-get update -qq
# shellcheck disable=SC2086 # a list of words
$as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends $missing
