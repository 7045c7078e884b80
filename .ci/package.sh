#!/bin/sh
# Installs the package from its tarball and from git, with and without a compiler, and uses it.
set -eu
cd "$(dirname "$0")/.."
{ command -v c++ && command -v git; } >/dev/null || .ci/apt-install g++ git
npm run test:package
