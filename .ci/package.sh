#!/bin/sh
# Installs the package from its tarball and from git, with and without a compiler, and uses it.
set -eu
cd "$(dirname "$0")/.."
{ command -v c++ && command -v git; } >/dev/null || { apt-get update -qq && apt-get install -y -qq g++ git; }
npm run test:package
