#!/bin/bash
# Runs a command on the last commit, in a root of Debian trixie that has the tests' packages.
# Usage: in_root.sh COMMAND [ARGUMENT ...]
#
# The root and its builds are kept in /var/tmp/pcon-versions; delete that for newer packages.
set -euo pipefail
cd "$(dirname "$0")/.."

# In a mount namespace of its own, no mount outlives this script.
if [ -z "${PCON_UNSHARED:-}" ]; then
    as_root=()
    [ "$(id -u)" = 0 ] || as_root=(sudo "--preserve-env=PCON_MIRROR,PCON_GRAPHS")
    exec "${as_root[@]}" unshare --mount env PCON_UNSHARED=1 test/in_root.sh "$@"
fi

cache=/var/tmp/pcon-versions
root=$cache/trixie
graphs=${PCON_GRAPHS:-../shared/graphs}

# Anyone can plant a folder in /var/tmp, and what is in this one runs as root.
lock_cache() {
    [ -e $cache ] || mkdir -m 700 $cache
    if [ "$(stat -c '%u %F' $cache)" != '0 directory' ]; then
        echo "$cache is not a folder of root's. Remove it." >&2
        exit 1
    fi
    exec 9<$cache
    flock 9
}

mirror_labelled() {
    # shellcheck disable=SC2016 # the format is apt's
    apt-get indextargets --format '$(REPO_URI)' "Label: $1" | sed -n 1p
}

# Of this machine's apt settings the root gets only the proxy's, so all of apt's checks are on.
create_root() {
    local mirror=${PCON_MIRROR:-$(mirror_labelled Debian)} security

    : "${mirror:?apt knows no Debian mirror; set PCON_MIRROR}"
    security=$(mirror_labelled Debian-Security)
    rm -rf --one-file-system $root.new
    # Every suite has the same script, and an older debootstrap knows only some of their names.
    debootstrap --force-check-gpg --variant=minbase --include=make trixie $root.new "$mirror" sid \
        >$cache/debootstrap.log || { tail -n 3 $cache/debootstrap.log >&2 && return 1; }
    cp /etc/hosts $root.new/etc/
    apt-config dump Acquire::http >$root.new/etc/apt/apt.conf.d/90host
    echo 'APT::Update::Error-Mode "any";' >$root.new/etc/apt/apt.conf.d/90strict
    echo force-unsafe-io >$root.new/etc/dpkg/dpkg.cfg.d/throwaway
    printf '%s\n' "deb $mirror bookworm main" "${security:+deb $security bookworm-security main}" \
        >$root.new/etc/apt/bookworm.list
    mkdir -p $root.new/opt/shared
    git init -q -b tested $root.new/opt/pcon
    mv $root.new $root
}

mount_into_root() {
    mount -t proc proc $root/proc
    mount --rbind /dev $root/dev
    if [ -d "$graphs" ]; then
        mkdir -p $root/opt/shared/graphs
        mount --bind -r "$graphs" $root/opt/shared/graphs
    else
        rm -df $root/opt/shared/graphs
    fi
}

run() {
    chroot $root env -i -C /opt/pcon HOME=/root LANG=C.UTF-8 PATH=/usr/sbin:/usr/bin \
        DEBIAN_FRONTEND=noninteractive "$@" 9<&-
}

umask 022
lock_cache
[ -d $root ] || create_root </dev/null
mount_into_root
git -C $root/opt/pcon fetch -q --update-shallow "$PWD" HEAD
git -C $root/opt/pcon reset -q --hard FETCH_HEAD
run test/packages.sh test </dev/null
run "$@"
