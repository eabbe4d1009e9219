# shellcheck shell=bash
# Sourced by the scripts that build. Knows the packages of Debian 12 and 13.

# Prints the first word on Debian 12, and the second on any other system.
by_release() {
  if grep -qx 'VERSION_CODENAME=bookworm' /etc/os-release; then echo "$1"; else echo "$2"; fi
}

# A machine that has just booted may be updating its lists, and apt-get has no option to wait for that lock.
update_package_lists() {
  local said give_up=$((SECONDS + 600))
  until said=$("$@" env LC_ALL=C apt-get update -qq 2>&1); do
    if [[ $said != *"Could not get lock"* ]] || ((SECONDS > give_up)); then
      echo "$said" >&2
      return 1
    fi
    echo "Waiting for another apt-get to finish"
    sleep 5
  done
  [[ -z $said ]] || echo "$said" >&2
}

# Installs those of the named packages that are missing.
install_packages() {
  local package missing=() as_root=()
  if ! command -v apt-get >/dev/null; then
    echo "This system has no apt-get. Make sure that you have the equivalents of: $*" >&2
    return
  fi
  for package in "$@"; do
    [[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null) == installed ]] || missing+=("$package")
  done
  ((${#missing[@]} > 0)) || return 0
  ((EUID == 0)) || as_root=(sudo)
  echo "Installing with ${as_root[*]:+sudo }apt-get: ${missing[*]}"
  # Scripts that run side by side take turns, since an update may delete what an install has downloaded.
  {
    flock 9
    {
      update_package_lists "${as_root[@]}"
      "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends \
        -o DPkg::Lock::Timeout=600 "${missing[@]}" >/dev/null
    } 9<&- # A service that a package starts must not inherit the lock.
  } 9</etc/apt
}

# How many compilers may run at once. A small board has more cores than memory for them.
build_jobs() {
  awk -v cores="$(nproc)" '/^MemAvailable/ { jobs = int($2 / 1000000); print (jobs < 1 ? 1 : jobs < cores ? jobs : cores) }' \
    /proc/meminfo
}

# Installs what the build and the demo need, and any further packages named.
install_build_packages() {
  install_packages g++ cmake make libpaho-mqtt-dev libssl-dev libtomlplusplus-dev libspdlog-dev \
    libfmt-dev libcsv-dev nlohmann-json3-dev libcli11-dev "$(by_release libboost1.81-dev libboost-dev)" mosquitto \
    libcctz-dev libical-dev tzdata mosquitto-clients "$@"
}
