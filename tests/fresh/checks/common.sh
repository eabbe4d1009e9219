# shellcheck shell=bash
# Shared by the checks, which run inside a root.

# within SECONDS COMMAND...
within() {
  local deadline=$((SECONDS + $1))
  until "${@:2}"; do
    ((SECONDS < deadline)) || { echo "still not true after $1 s: ${*:2}" >&2 && return 1; }
    sleep 0.5
  done
}

# fetch PORT PATH; a minimal root has no curl.
fetch() (
  exec 3<>"/dev/tcp/127.0.0.1/$1"
  printf 'GET %s HTTP/1.0\r\nHost: localhost\r\n\r\n' "$2" >&3
  cat <&3
)

# Runs a command that ends in the demo, and does what the demo suggests.
try_demo() {
  local log started=$SECONDS
  log=$(mktemp)
  "$@" >"$log" 2>&1 &
  local demo=$!
  until grep -q 'Ctrl-C stops the demo' "$log"; do
    kill -0 "$demo" || { cat "$log" && return 1; }
    sleep 0.5
  done
  echo "$*: the demo runs after $((SECONDS - started)) s"
  bash -c "$(grep -m 1 mosquitto_pub "$log")"
  within 20 grep -q '"value":40,"status":"ok"' "$log"
  [[ $(fetch "$(grep -oP 'http://127.0.0.1:\K\d+' "$log")" /) == *'<title>display2mqtt'* ]]
  kill "$demo"
  wait "$demo"
}
