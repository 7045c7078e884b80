#!/bin/sh
# Campaigns on a real one-node Slurm cluster, which the test starts on loopback with test/system/slurm/cluster.sh.
set -eu
cd "$(dirname "$0")/.."
packages='slurmctld slurmd slurm-client munge procps'
if ! dpkg -s $packages >/dev/null 2>&1; then
  apt-get update -qq
  DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends $packages
fi
npm run test:slurm
