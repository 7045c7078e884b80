#!/bin/sh
# The finite-element example, with Debian's CalculiX.
set -eu
cd "$(dirname "$0")/.."
.ci/apt-install calculix-ccx
npm run test:calculix
