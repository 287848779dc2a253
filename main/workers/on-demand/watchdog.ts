import { LIFELINE_VARIABLE } from '../../../agent/protocol/installation.ts';
import type { Link } from '../../sdk/transport.ts';

/** A folder on the instance, which exists for as long as the watchdog runs. */
export function watchdogFolder(instanceName: string): string {
  return `/tmp/.${instanceName}`;
}

/**
 * A script that returns once the agent has had no master for `abandonTimeout`, or no master has come by the
 * end of `startTimeout`. It counts its own seconds, so a clock that is set while a machine boots cannot end it.
 * `beside` runs in the background meanwhile.
 */
export function watchdogScript(
  instanceName: string,
  { startTimeout, abandonTimeout }: { startTimeout: number; abandonTimeout: number },
  beside?: string,
): string {
  return `hr_dir=${watchdogFolder(instanceName)}
rm -rf "$hr_dir" && mkdir -m 711 "$hr_dir" && : >"$hr_dir/lifeline" || exit 1
[ "$(id -u)" != 0 ] || chmod 666 "$hr_dir/lifeline"
${beside === undefined ? 'hr_beside=' : `{ ${beside}; } & hr_beside=$!`}
trap 'rm -rf "$hr_dir"; [ -z "$hr_beside" ] || kill "$hr_beside" 2>/dev/null' EXIT
trap 'exit 0' HUP INT TERM
hr_left=${Math.ceil(Math.max(startTimeout, abandonTimeout))}
while [ "$hr_left" -gt 0 ]; do
  sleep 1 & wait $!
  hr_left=$((hr_left - 1))
  if [ -s "$hr_dir/lifeline" ]; then : >"$hr_dir/lifeline"; hr_left=${Math.ceil(abandonTimeout)}; fi
done
exit 0
`;
}

/** Tells the agent that this link will start which file its watchdog reads. */
export function tieToWatchdog(link: Link, instanceName: string): void {
  if (link.to !== 'shell') return;
  // A broken link shows as the end of its output.
  link.channel.input.on('error', () => undefined);
  link.channel.input.write(`export ${LIFELINE_VARIABLE}=${watchdogFolder(instanceName)}/lifeline\n`);
}
