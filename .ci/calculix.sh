#!/bin/sh
# The finite-element example, with Debian's CalculiX.
set -eu
cd "$(dirname "$0")/.."
packages='calculix-ccx'
if ! dpkg -s $packages >/dev/null 2>&1; then
  apt-get update -qq
  DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends $packages
fi
npm run test:calculix
