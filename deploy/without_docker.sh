#!/usr/bin/env bash
# As root on Debian, with buildah and debootstrap: deploy/without_docker.sh
#
# Build the Dockerfile where there is no Docker and no registry, and run the commands of compose.yaml
# in the result. The base is a stand-in: Debian's own Python, with the dependencies' wheels.
# The containers share one network namespace, which has only loopback.
set -euo pipefail
cd "$(dirname "$0")/.."
work=$(mktemp -d -p /var/tmp)
net=latdist-$$
buildah=(buildah --root "$work/images" --runroot "$work/run" --storage-driver vfs)
export BUILDAH_ISOLATION=chroot

finish() {
    ip netns pids "$net" 2>/dev/null | xargs --no-run-if-empty kill -9 || true
    ip netns delete "$net" 2>/dev/null || true
    sleep 1
    rm -rf --one-file-system "$work"
}
trap finish EXIT

mirror=$(apt-get indextargets --format '$(REPO_URI)' 'Origin: Debian' 'Label: Debian' | sed -n 1p)
debootstrap --variant=minbase --include=python3-venv bookworm "$work/base" "$mirror" >/dev/null
chroot "$work/base" python3 -m venv /usr/local
python3 -m pip download --quiet --dest "$work/base/wheels" --python-version 3.11 --only-binary :all: . hatchling
printf '[global]\nno-index = true\nfind-links = /wheels\n' >"$work/base/etc/pip.conf"
base=$("${buildah[@]}" from scratch)
"${buildah[@]}" add --quiet "$base" "$work/base" /
"${buildah[@]}" config --env PATH=/usr/local/bin:/usr/bin:/bin:/usr/sbin:/sbin "$base"
"${buildah[@]}" commit --quiet --rm "$base" stand-in
"${buildah[@]}" build --quiet --from stand-in --file deploy/Dockerfile --tag latdist .

ip netns add "$net"
ip -n "$net" link set lo up
echo "127.0.0.1 localhost scheduler $(hostname)" >"$work/hosts"
install --directory --owner 1000 "$work/jobs"
container=$("${buildah[@]}" from latdist)
inside() { ip netns exec "$net" "${buildah[@]}" run --volume "$work/hosts:/etc/hosts:ro" "$@"; }

inside "$container" -- dask scheduler --no-dashboard --dashboard-address 127.0.0.1:8787 2>/dev/null &
for _ in 1 2; do
    inside "$container" -- dask worker tcp://scheduler:8786 --nthreads 1 --local-directory /scratch \
        --no-dashboard --dashboard-address 127.0.0.1:0 2>/dev/null &
done
count=$(inside --env DASK_SCHEDULER_ADDRESS=tcp://scheduler:8786 --volume "$work/jobs:/jobs" \
    --volume "$PWD/examples:/problems:ro" "$container" -- latdist count /problems/paper.json --checkpoint paper)
[ "$count" = 3 ] && [ -f "$work/jobs/paper/job.json" ] && [ "$(inside "$container" -- id -u)" = 1000 ]
echo "ok: the image builds, and counts on a scheduler and two workers"
