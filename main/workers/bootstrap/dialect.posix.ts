import { AGENT_FILE, MARKER, STATE_ROOT } from '../../../agent/protocol/installation.ts';
import { shellQuote } from '../../../agent/protocol/shell-quote.ts';
import { NODE_VERSION, OLDEST_NODE } from '../runtime/release.ts';
import type { Dialect } from './dialect.ts';
import { belowHome, type Installation, usualBaseDir } from './installation.ts';
import { INSTALLER } from './installer.ts';

// Each script is one `{ ... }` group, which the shell has read to its end before any of it runs.
// Variables start with `hr_`, since one that the environment already exports would reach the builds.

function baseDirWord({ baseDir, worker }: Installation): string {
  const path = baseDir ?? usualBaseDir(worker);
  return path.startsWith('/') ? shellQuote(path) : `"\${HOME:-$PWD}"/${shellQuote(belowHome(path) ?? path)}`;
}

/**
 * The login shell answers in a file, with no stream of ours open: its start-up files may print, read,
 * hang or leave a daemon behind. It is interactive because nvm sets PATH only there. csh takes `-l` only
 * as its sole option.
 */
function adoptLoginPath(timeoutSeconds: number): string {
  return `
  hr_file=$hr_state/path.$$
  hr_tell=${shellQuote(`/bin/sh -c 'printf %s "$PATH" >"$HEADRACE_PATH_FILE"'`)}
  {
    sleep ${timeoutSeconds} & hr_timer=$!
    (
      cd; export HEADRACE_PATH_FILE="$hr_file"
      case $SHELL in
        *csh) printf '%s\\n' "$hr_tell" | "$SHELL" -l & ;;
        *) "\${SHELL:-/bin/sh}" -i -l -c "$hr_tell" & ;;
      esac
      trap 'kill -9 $!; exit' TERM
      wait; kill "$hr_timer"
    ) & hr_asker=$!
    wait "$hr_timer" && kill "$hr_asker"
    hr_rest=$(cat "$hr_file"):$PATH:
    rm -f "$hr_file"
  } </dev/null >/dev/null 2>&1
  hr_path=
  while [ -n "$hr_rest" ]; do
    hr_dir=\${hr_rest%%:*} hr_rest=\${hr_rest#*:}
    case $hr_path: in *:"$hr_dir":*) ;; *) hr_path=$hr_path\${hr_dir:+:$hr_dir} ;; esac
  done
  export PATH="\${hr_path#:}"`;
}

const FIND_NODE = `
  hr_node= hr_old= hr_rest=$PATH:
  while [ -z "$hr_node" ] && [ -n "$hr_rest" ]; do
    hr_dir=\${hr_rest%%:*} hr_rest=\${hr_rest#*:}
    for hr_file in "$hr_dir/node" "$hr_dir/nodejs"; do
      [ -x "$hr_file" ] && hr_version=$("$hr_file" --version </dev/null 2>/dev/null) || continue
      hr_major=\${hr_version#v}
      if [ "\${hr_major%%.*}" -ge ${OLDEST_NODE} ] 2>/dev/null; then hr_node=$hr_file; break; fi
      hr_old=$hr_version
    done
  done`;

/**
 * The system writes the reason why a program does not run, such as a missing library, to stderr. The answer is
 * checked, since a shell runs an empty file with success.
 */
const TRY_OWN_NODE = `
    hr_answer=$("$hr_own" -p '"node " + "runs"' </dev/null 2>&1)
    case $hr_answer in
      *'node runs'*) hr_node=$hr_own; hr_say prepared ;;
      *) hr_say unrunnable "$hr_own: $(printf %s "$hr_answer" | head -n 1)" ;;
    esac`;

/** musl has no such `getconf` variable, and its `ldd` names itself on stderr. */
const DESCRIBE_MACHINE = `
  hr_libc=$({ sw_vers -productVersion || getconf GNU_LIBC_VERSION || ldd --version 2>&1 | head -n 1; } 2>/dev/null)
  hr_gzip=$(command -v gzip >/dev/null 2>&1 && echo gzip)
  hr_say no-node "$hr_old|$(uname -s)|$(uname -m)|$(getconf LONG_BIT 2>/dev/null)|$hr_libc|$hr_gzip"`;

const UNPACK = `
  gzip -t "$hr_file.gz" </dev/null || hr_quit damaged
  gzip -d -f "$hr_file.gz" </dev/null || hr_quit failed 'Node could not be unpacked'`;

/**
 * Only GNU's `dd` has been tried for the light bridge. The shell must outlast it, or sshd would close the session's
 * input, so it waits for the end of a pipe that the bridge holds.
 */
function becomeBridge(name: string): string {
  return `case $(dd --version 2>/dev/null </dev/null) in
    'dd (coreutils)'*) exec 4>&1; hr_over=$("$hr_node" "$hr_file" hand-over "$hr_base" ${name} 3>&1 >&4 4>&-) ;;
    *) exec "$hr_node" "$hr_file" connect "$hr_base" ${name} ;;
  esac
  exit`;
}

export const posixDialect: Dialect = {
  // The name of the Node that was sent includes the processor, since hosts with different ones may share a home.
  prepare: (installation, { loginShellSeconds }) => [
    `{
  hr_say() { printf '\\n%s %s\\n' ${MARKER} "$*"; }
  hr_base=${baseDirWord(installation)}
  mkdir -p "$hr_base" && cd "$hr_base" && hr_base=$PWD &&
    hr_state=$hr_base/${STATE_ROOT}/${shellQuote(installation.stateName)} &&
    mkdir -p "$hr_state" && chmod 700 "$hr_state" || { hr_say unwritable "$hr_base"; exit 1; }
  ${adoptLoginPath(loginShellSeconds)}
  ${FIND_NODE}
  if [ -n "$hr_node" ]; then hr_say prepared
  elif hr_own=$hr_base/${STATE_ROOT}/node-${NODE_VERSION}-$(uname -m); [ -e "$hr_own" ]; then ${TRY_OWN_NODE}
  else ${DESCRIBE_MACHINE}
  fi
}\n`,
  ],

  discardNode: '{ rm -rf "$hr_own"; hr_say discarded; }\n',

  // Each system that has an official Node has `head -c`. After a failure the shell must end, since it would
  // take the rest of the program for commands.
  receiveNode: (size, isPacked) => `{
  hr_file=$hr_state/node.draft
  hr_sent=$hr_file${isPacked ? '.gz' : ''}
  hr_quit() { rm -f "$hr_file" "$hr_file.gz"; hr_say "$@"; exit 1; }
  hr_say send
  head -c ${size} >"$hr_sent" && [ $(wc -c <"$hr_sent") -eq ${size} ] ||
    hr_quit failed 'Node could not be stored'
  ${isPacked ? UNPACK : ''}
  chmod 755 "$hr_file" && mv -f "$hr_file" "$hr_own" || hr_quit failed 'Node could not be stored'
  hr_say stored
}\n`,

  start: ({ agent, stateName }) => `{
  hr_file=$hr_state/${AGENT_FILE}
  "$hr_node" -e ${shellQuote(`${INSTALLER}\ninstall(...process.argv.slice(1), () => process.exit());`)} "$hr_file" ${agent.version} ${agent.bytes.length} || exit 1
  ${becomeBridge(shellQuote(stateName))}
}\n`,
};
