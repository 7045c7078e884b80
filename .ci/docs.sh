#!/bin/sh
# Runs the examples of the README and the manual.
set -eu
cd "$(dirname "$0")/.."
command -v python3 >/dev/null || .ci/apt-install python3
npm run test:docs
