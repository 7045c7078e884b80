#!/bin/sh
# The report, in Debian's Chromium.
set -eu
cd "$(dirname "$0")/.."
.ci/apt-install chromium fonts-dejavu-core
npm run test:browser
