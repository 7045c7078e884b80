#!/bin/sh
# Studies under kill -9, many processes, a full disk and simulators that misbehave.
set -eu
cd "$(dirname "$0")/.."
# Half of these tests only wait, so two files run at a time.
npm run test:campaign -- --maxWorkers 2
