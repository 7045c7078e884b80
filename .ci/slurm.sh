#!/bin/sh
# Campaigns on a real one-node Slurm cluster, which the test starts on loopback with test/system/slurm/cluster.sh.
set -eu
cd "$(dirname "$0")/.."
.ci/apt-install slurmctld slurmd slurm-client munge procps
npm run test:slurm
