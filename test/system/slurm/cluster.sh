#!/bin/sh
# Starts or stops a one-node Slurm cluster, on loopback and without accounting. Needs root.
#   cluster.sh start FOLDER [CONTROLLER_PORT NODE_PORT]     then: export SLURM_CONF=FOLDER/slurm.conf
#   cluster.sh stop FOLDER
#   cluster.sh stop-controller FOLDER, start-controller FOLDER
set -eu
PATH=$PATH:/usr/sbin
folder=$2
export SLURM_CONF="$folder/slurm.conf"

# Slurm listens on the address of the host's name. Where that is not loopback, a daemon gets a name that is.
on_loopback() {
  case $(getent ahostsv4 "$(hostname)" | head -n 1) in
    127.*) "$@" ;;
    *) unshare --uts sh -c 'hostname localhost && exec "$@"' sh "$@" ;;
  esac
}

stop_daemon() {
  [ -s "$folder/$1.pid" ] || return 0
  pid=$(cat "$folder/$1.pid")
  kill "$pid" 2>/dev/null || return 0
  for _ in $(seq 100); do
    case $(ps -o stat= -p "$pid") in '' | Z*) break ;; esac
    sleep 0.1
  done
  rm -f "$folder/$1.pid"
}

configure() {
  address=$(on_loopback sh -c 'getent ahostsv4 "$(hostname)"' | awk 'NR == 1 { print $1 }')
  cat >"$SLURM_CONF" <<CONF
ClusterName=corbo
SlurmctldHost=$(on_loopback hostname -s)($address)
SlurmctldPort=$1
SlurmdPort=$2
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser=root
AuthType=auth/munge
AuthInfo=socket=$folder/munge.socket
StateSaveLocation=$folder/state
SlurmdSpoolDir=$folder/spool
SlurmctldPidFile=$folder/slurmctld.pid
SlurmdPidFile=$folder/slurmd.pid
SlurmctldLogFile=$folder/slurmctld.log
SlurmdLogFile=$folder/slurmd.log
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0,sched_min_interval=0
SlurmdParameters=config_overrides
MessageTimeout=5
ReturnToService=2
NodeName=node NodeAddr=$address CPUs=8 RealMemory=1000
PartitionName=main Nodes=node Default=YES State=UP
PartitionName=short Nodes=node MaxTime=10 State=UP
CONF
}

case $1 in
  start)
    mkdir -p "$folder/state" "$folder/spool"
    chmod 755 "$folder"
    configure "${3:-16817}" "${4:-16818}"
    mungekey --create --force --keyfile="$folder/munge.key"
    munged --key-file="$folder/munge.key" --socket="$folder/munge.socket" --pid-file="$folder/munged.pid" \
      --log-file="$folder/munged.log" --seed-file="$folder/munged.seed"
    on_loopback slurmctld
    on_loopback slurmd -N node
    for _ in $(seq 60); do
      [ "$(sinfo --noheader --partition=main --format=%t)" = idle ] && exit 0
      sleep 0.5
    done
    tail "$folder"/*.log >&2
    exit 1
    ;;
  stop)
    [ -s "$folder/slurmctld.pid" ] && scancel --user=root || true
    for daemon in slurmd slurmctld munged; do stop_daemon $daemon; done
    ;;
  stop-controller) stop_daemon slurmctld ;;
  start-controller) on_loopback slurmctld ;;
esac
