# Completion of graft for bash. Source this file, or link it as bash-completion/completions/graft.

_graft() {
  local line=${COMP_LINE:0:COMP_POINT} word program=${1/#\~\//$HOME/}
  line=${line#*"$1"}
  # Bash replaces only what follows the last = or : of a word.
  local begun=${line##*[[:space:]]}
  local kept=${begun%"$2"}
  [[ $kept == *[=:] ]] || kept=
  COMPREPLY=()
  while IFS=$'\t' read -r word _; do
    word=${word#"$kept"}
    [[ $word == *[^[:alnum:],.=~_@:/+-]* ]] && printf -v word %q "$word"
    COMPREPLY+=("$word")
  done < <(printf %s "$line" | "$program" complete 2>/dev/null)
  [[ ${COMPREPLY[0]:-} == *= ]] && compopt -o nospace 2>/dev/null
  return 0
}

complete -o default -F _graft graft
