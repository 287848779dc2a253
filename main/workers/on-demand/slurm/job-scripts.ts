import type { ScalingOptions } from '../../../sdk/on-demand.ts';
import { watchdogFolder, watchdogScript } from '../watchdog.ts';

// Slurm ends whatever a step has started when the step ends, so an agent that `srun` started would die with
// its connection. The batch script therefore starts the shells, and a step only relays their streams.

/** For each relay that writes its id to the pipe `bell`, starts a shell on that relay's three pipes. */
const SHELL_SERVER = `(umask 077; mkfifo "$hr_dir/bell") && while read -r hr_visit; do
  sh <"$hr_dir/$hr_visit.in" >"$hr_dir/$hr_visit.out" 2>"$hr_dir/$hr_visit.err" &
done <>"$hr_dir/bell"`;

export function batchScript(instanceName: string, scaling: ScalingOptions): string {
  return `#!/bin/sh\n${watchdogScript(instanceName, scaling, SHELL_SERVER)}`;
}

/** The script for a step of the job, which joins its own streams to a shell that the batch script starts. */
export function relayScript(instanceName: string): string {
  return `umask 077
[ -p ${watchdogFolder(instanceName)}/bell ] || { echo "The job has not run its script yet." >&2; exit 1; }
cd ${watchdogFolder(instanceName)} && rm -f $$.* && mkfifo $$.in $$.out $$.err && echo $$ >bell || exit
exec 3<&0
cat $$.err >&2 &
cat <&3 >$$.in &
cat $$.out
kill $! 2>/dev/null
rm -f $$.*`;
}
