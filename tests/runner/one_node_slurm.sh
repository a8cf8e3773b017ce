#!/usr/bin/env bash
# Run a command beside a one-node Slurm: one_node_slurm.sh FOLDER COMMAND...
# Call it under `unshare --net --uts --mount`, so that it touches nothing outside its own namespaces.
set -euo pipefail
home=$1
shift
mkdir -p "$home"/{etc,state,spool}
chmod 755 "$home"
cat >"$home/etc/slurm.conf" <<CONF
ClusterName=test
SlurmctldHost=localhost(127.0.0.1)
SlurmUser=root
AuthType=auth/munge
AuthInfo=socket=$home/munge.socket
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
StateSaveLocation=$home/state
SlurmdSpoolDir=$home/spool
SlurmctldPidFile=$home/controller.pid
SlurmdPidFile=$home/node.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0,sched_interval=1
AccountingStorageType=accounting_storage/none
JobAcctGatherType=jobacct_gather/none
MinJobAge=86400
ReturnToService=2
SlurmdParameters=config_overrides
NodeName=localhost NodeAddr=127.0.0.1 CPUs=4 RealMemory=8000
PartitionName=main Nodes=localhost Default=YES MaxTime=INFINITE State=UP
CONF

ip link set lo up
ip address add 127.0.0.2/8 dev lo # the resolver ignores an interface that has only 127.0.0.1
hostname localhost
mount --bind "$home/etc" /etc/slurm

head -c 128 /dev/urandom >"$home/munge.key"
chmod 600 "$home/munge.key"
daemons=()
trap 'kill "${daemons[@]}"' EXIT
munged --foreground --force --key-file "$home/munge.key" --socket "$home/munge.socket" \
    --pid-file "$home/munge.pid" --seed-file "$home/munge.seed" &>"$home/munge.log" &
daemons+=($!)
sleep 1
slurmctld -D &>"$home/controller.log" &
daemons+=($!)
slurmd -D &>"$home/node.log" &
daemons+=($!)
for _ in $(seq 60); do
    [ "$(sinfo --noheader --format %T 2>/dev/null)" = idle ] && break
    sleep 1
done
"$@"
squeue --noheader --states all --format %T >"$home/jobs"
