# shellcheck shell=bash
# Carries out a Dockerfile in roots, one for each stage. It knows only what this project's Dockerfile uses.

copy_into() {
  local from=$1 to=$2 path=$3
  [[ $to != */ && $to != */. ]] || mkdir -p "$to"
  # shellcheck disable=SC2086 # The path may be a pattern.
  cp -r "$from"/$path "$to"
}

follow_dockerfile() {
  local context=$1 instruction rest stage folder user words
  # shellcheck disable=SC2162 # Without -r, read joins continued lines.
  while read -u 3 instruction rest; do
    read -ra words <<<"$rest"
    case $instruction in
      FROM)
        stage=${words[2]} folder=/ user=0:0
        if [[ ${words[0]} == debian:13-slim && ${release:?} == trixie ]]; then
          new_root "$stage"
        else
          new_root "$stage" "${words[0]}"
        fi
        ;;
      WORKDIR)
        folder=$rest
        mkdir -p "${roots:?}/$stage/$folder"
        ;;
      USER) export user=$rest ;;
      RUN) inside "$stage" sh -ec "cd $folder; $rest" ;;
      COPY)
        local from=$context to=${words[-1]}
        [[ ${words[0]} != --from=* ]] || from=$roots/${words[0]#--from=}
        [[ $to == /* ]] || to=$folder/$to
        copy_into "$from" "$roots/$stage$to" "${words[-2]}"
        ;;
      '' | '#' | ENTRYPOINT | CMD) ;;
      *) echo "cannot follow $instruction" >&2 && return 1 ;;
    esac
  done 3<"$context/Dockerfile"
}
