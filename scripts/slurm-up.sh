#!/usr/bin/env bash
# A Slurm of one or two nodes on loopback, for testing `sweep submit`.
#
#   apt-get install --no-install-recommends slurm-wlm
#   export SLURM_CONF=$(scripts/slurm-up.sh DIR)  # start; prints the path of slurm.conf
#   scripts/slurm-up.sh DIR stop                  # cancel its jobs and stop it
#
# Run it as root. All state is in DIR, whose path must be short (it holds Unix
# sockets) and plain (slurm.conf names it). Settings, from the environment:
#   PORT=16817      the controller's port
#   NODE_PORT       the port of "first"; by default the next one
#   NODES=1         1 for the node "first", or 2 for "second" as well
#   SECOND_PORT     the port of "second"; by default the one after that
#   CPUS=4          CPUs that each node claims, whatever the machine has
#   GPUS=0          GPUs that each node claims, up to 2; they are no real ones
#   MAX_ARRAY=1001  MaxArraySize; the largest task index is one less
#   MAX_JOBS=10000  MaxJobCount
set -euo pipefail

die() { echo "slurm-up: $*" >&2; exit 1; }

[[ $# -ge 1 && ${2:-start} =~ ^(start|stop)$ ]] || die "usage: slurm-up.sh DIR [start|stop]"
dir=$(realpath -m -- "$1")
[[ $dir =~ ^[A-Za-z0-9/._-]{2,70}$ ]] || die "DIR must be at most 70 of A-Z a-z 0-9 / . _ -"
export SLURM_CONF=$dir/slurm.conf PATH=$PATH:/usr/sbin

# pid prints the id of one of our daemons, if it runs. A stale file may name
# another process, so the command line must mention DIR.
pid() {
	local p
	p=$(cat "$dir/$1.pid" 2>/dev/null) && grep -qsF "$dir/" "/proc/$p/cmdline" && echo "$p"
}

# await tries a command for up to 20 seconds.
await() {
	for _ in {1..100}; do "$@" && return; sleep 0.2; done
	return 1
}
idle() { [[ $(sinfo -h -o %t 2>/dev/null) == idle ]]; }
no_jobs() { [[ -z $(squeue -h 2>/dev/null) ]]; }
gone() { ! pid "$1" >/dev/null; }

stop() {
	local d p
	if pid slurmctld >/dev/null; then # jobs would outlive the daemons
		scancel --partition=test || true
		await no_jobs || echo "slurm-up: some jobs have not ended" >&2
	fi
	for d in slurmd-second slurmd-first slurmctld munged; do
		p=$(pid $d) || continue
		kill "$p"
		await gone $d || kill -KILL "$p"
	done
}

if [[ ${2:-} == stop ]]; then stop; exit; fi

((EUID == 0)) || die "run it as root"
command -v slurmctld >/dev/null || die "install slurm-wlm first"
for d in munged slurmctld slurmd-first; do gone $d || die "already running in $dir"; done

# Slurm listens on every address by default. With No*InAddrAny it listens on
# whatever the host's name resolves to, so that must be loopback.
host=$(hostname -s)
addr=$(getent ahostsv4 "$(hostname)" | awk 'NR == 1 {print $1}') || true
[[ $addr == 127.* ]] || die "$(hostname) must resolve to loopback, not '$addr'"

port=${PORT:-16817}
mkdir -p "$dir/state"
cat >"$SLURM_CONF" <<CONF
ClusterName=sweep
SlurmctldHost=$host($addr)
SlurmctldPort=$port
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
AuthInfo=socket=$dir/munge.sock
SlurmUser=root
StateSaveLocation=$dir/state
SlurmdSpoolDir=$dir/spool-%n
SlurmctldPidFile=$dir/slurmctld.pid
SlurmdPidFile=$dir/slurmd-%n.pid
SlurmctldLogFile=$dir/slurmctld.log
SlurmdLogFile=$dir/slurmd-%n.log
MailProg=/bin/true
# No cgroups and no pinning: a task sees every CPU of the machine.
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SlurmdParameters=config_overrides
MaxArraySize=${MAX_ARRAY:-1001}
MaxJobCount=${MAX_JOBS:-10000}
# Shorter waits than the defaults (30 s to SIGKILL; 3 s and 60 s to schedule).
KillWait=5
SchedulerParameters=batch_sched_delay=0,sched_interval=1
ReturnToService=2
GresTypes=gpu
PartitionName=test Nodes=ALL Default=YES MaxTime=INFINITE State=UP
CONF
nodes=(first second) ports=("${NODE_PORT:-$((port + 1))}" "${SECOND_PORT:-$((port + 2))}") devices=(/dev/null /dev/zero)
nodes=("${nodes[@]:0:${NODES:-1}}")
for i in "${!nodes[@]}"; do
	echo "NodeName=${nodes[i]} NodeHostname=$host NodeAddr=$addr Port=${ports[i]} CPUs=${CPUS:-4} RealMemory=16000 Gres=gpu:${GPUS:-0}"
done >>"$SLURM_CONF"
for device in "${devices[@]:0:${GPUS:-0}}"; do echo "Name=gpu File=$device"; done >"$dir/gres.conf"
start_nodes() { for node in "${nodes[@]}"; do slurmd -c -N "$node" -f "$SLURM_CONF" || return; done; }

trap stop EXIT # a failed start leaves nothing running
[[ -f $dir/munge.key ]] || mungekey --create --keyfile="$dir/munge.key"
{
	# --force: munged would refuse a socket in a private folder, as from mktemp -d.
	munged --force --socket="$dir/munge.sock" --key-file="$dir/munge.key" \
		--pid-file="$dir/munged.pid" --log-file="$dir/munged.log" --seed-file="$dir/munged.seed" &&
		slurmctld -c -f "$SLURM_CONF" && start_nodes && await idle
} </dev/null >"$dir/start.log" 2>&1 || die "Slurm did not start; see $dir/*.log"
trap - EXIT
echo "$SLURM_CONF"
