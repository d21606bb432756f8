#!/usr/bin/env bash
# Try the Slurm recipe on a throwaway one-node Slurm, in a network namespace with only loopback.
# Needs root, Debian's slurm-wlm and iproute2, and `pip install ".[slurm]"`. Run it from the top
# of the repository. Workers live for under a minute, so several generations do the count.
set -euo pipefail
if [ "${1:-}" != inside ]; then
    exec unshare --net --uts --pid --fork --kill-child --mount-proc "$0" inside
fi
ip link set lo up
ip address add 127.0.0.2/8 dev lo  # with 127.0.0.1 alone, the C library resolves no address
hostname localhost
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

export SLURM_CONF=$work/slurm.conf
cat > "$SLURM_CONF" <<END
ClusterName=trial
SlurmctldHost=localhost(127.0.0.1)
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
AuthInfo=socket=$work/munge.socket
SlurmUser=root
StateSaveLocation=$work
SlurmdSpoolDir=$work
SlurmctldPidFile=$work/slurmctld.pid
SlurmdPidFile=$work/slurmd.pid
ProctrackType=proctrack/linuxproc
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SlurmdParameters=config_overrides
NodeName=localhost NodeAddr=127.0.0.1 CPUs=3 RealMemory=8000
PartitionName=trial Nodes=localhost Default=YES State=UP
END
mungekey --create --keyfile "$work/munge.key"
munged --force --key-file "$work/munge.key" --socket "$work/munge.socket" \
    --pid-file "$work/munge.pid" --log-file "$work/munge.log" --seed-file "$work/munge.seed"
slurmctld
slurmd

python examples/birkhoff.py 11 36 > "$work/problem.json"
cp -r --parents deploy/slurm "$work"
cd "$work"
timeout 900 sbatch --wait --output answer --error log deploy/slurm/coordinator.sbatch \
    problem.json --checkpoint job --interface lo --jobs 2 --cores 1 --memory 2GB --minutes 1 || cat log
echo "Slurm jobs: $(scontrol show jobs | grep -c JobName=dask-worker) workers"
latdist status job
test "$(cat answer)" = "$(latdist count problem.json)"
echo "the count agrees with a local one"

job=$(sbatch --parsable --output /dev/null deploy/slurm/coordinator.sbatch \
    problem.json --checkpoint stopped --interface lo --jobs 4 --cores 1 --memory 2GB --minutes 5)
timeout 120 bash -c 'until [ -e stopped/records ]; do sleep 1; done'
scancel "$job"
timeout 60 bash -c 'while [ -n "$(squeue --noheader)" ]; do sleep 1; done'
test -z "$(find . -name '.keys-*')"
echo "a cancelled coordinator leaves no worker and no key"
