#!/bin/sh
# Studies under kill -9, many processes, a full disk and simulators that misbehave.
set -eu
cd "$(dirname "$0")/.."
npm run test:campaign
