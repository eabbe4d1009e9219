# shellcheck shell=bash
# Minimal roots of one release, under build-fresh. Nothing that runs in one outlives its command.
roots=$PWD/build-fresh/${release:?}

make_base() {
  [[ ! -d $roots/base ]] || return 0
  install_packages debootstrap debian-archive-keyring git procps
  rm -rf "$roots/unfinished"
  mkdir -p "$roots"
  debootstrap --variant=minbase "$release" "$roots/unfinished" ${MIRROR:+"$MIRROR"} >"$roots/debootstrap.log"
  # The way to the mirror is this machine's.
  apt-config dump --no-empty Acquire | grep -iE 'proxy|check-' >"$roots/unfinished/etc/apt/apt.conf.d/90host" || true
  cp /etc/hosts "$roots/unfinished/etc"
  # Packages must not start their services on this machine's ports.
  printf '#!/bin/sh\nexit 101\n' | install /dev/stdin "$roots/unfinished/usr/sbin/policy-rc.d"
  mv "$roots/unfinished" "$roots/base"
}

# new_root NAME [FROM]
new_root() {
  rm -rf "${roots:?}/$1"
  cp -a "$roots/${2:-base}" "$roots/$1"
  install -D -t "$roots/$1/checks" tests/fresh/checks/* deploy/packages.sh
}

# inside NAME COMMAND...; $user may name another than root. The mounts end with the command.
inside() {
  # shellcheck disable=SC2016
  unshare --mount --pid --fork --kill-child bash -ec '
    mount -t proc proc "$0/proc"; mount --rbind /dev "$0/dev"
    exec chroot --userspec="$1" "$0" env -i HOME=/root PATH=/usr/local/bin:/usr/sbin:/usr/bin "${@:2}"' \
    "$roots/$1" "${user:-0:0}" "${@:2}"
}
