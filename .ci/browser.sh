#!/bin/sh
# The report, in Debian's Chromium.
set -eu
cd "$(dirname "$0")/.."
packages='chromium fonts-dejavu-core'
if ! dpkg -s $packages >/dev/null 2>&1; then
  apt-get update -qq
  DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends $packages
fi
npm run test:browser
