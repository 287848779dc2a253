import { markVariable } from '../processes/process-tree.posix.ts';
import { type Container, CONTAINER_VARIABLE } from '../protocol/containers.ts';
import { callEngine } from './engine.ts';

/**
 * Sends TERM, and two seconds later KILL, to each session in which a process has the variable `$1`. A process that
 * the engine started, and whose parent is therefore 0, also counts if it has cleared its environment.
 */
const SCRIPT = String.raw`
mark=$1 sessions=' '
find_processes() {
  found=
  for folder in /proc/[0-9]*; do
    read -r stat <"$folder/stat" || continue
    set -- ${'${stat##*) }'}
    state=$1 parent=$2 session=$4
    [ "$state" = Z ] || [ "$session" = 1 ] && continue
    case $sessions in *" $session "*) ;; *)
      case $(tr '\0' ' ' <"$folder/environ") in
        *"$mark="*) ;;
        *${CONTAINER_VARIABLE}=*) continue ;;
        *) [ "$parent" = 0 ] || continue ;;
      esac
      sessions="$sessions$session "
    esac
    found="$found ${'${folder#/proc/}'}"
  done
  [ -n "$found" ]
}
find_processes || exit 0
kill -TERM $found; kill -CONT $found
round=0
while [ $((round += 1)) -le 20 ] && find_processes; do
  [ $round -gt 10 ] && kill -KILL $found
  sleep 0.2
done
exit 0
`;

/** An engine passes no signal on to a command that `exec` started, so its processes are ended from inside. */
export async function endProcessesIn({ engine, name }: Container, mark: string): Promise<void> {
  await callEngine(engine, ['exec', name, '/bin/sh', '-c', SCRIPT, 'sh', markVariable(mark)]);
}
