#!/bin/sh
# Runs the examples of the README and the manual.
set -eu
cd "$(dirname "$0")/.."
command -v python3 >/dev/null || { apt-get update -qq && apt-get install -y -qq python3; }
npm run test:docs
