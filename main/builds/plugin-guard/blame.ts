import { ALARMS, type LastCall, type PluginCall } from './marker.ts';

/**
 * The master can be killed while a plugin happens to be running, but hardly in the same call this many times in a
 * row.
 */
const DEATHS_TO_BLAME = 3;

/** The call in which the latest masters died, and how many of them did. */
export interface Streak {
  readonly call: PluginCall;
  readonly deaths: number;
}

/** Decides from a dead master's marker file whether a plugin caused its death. If so, `reason` says how. */
export function assignBlame(
  last: LastCall,
  earlier: Streak | undefined,
): { reason?: string; streak?: Streak } {
  const { isRunning, alarm, ...call } = last;
  if (alarm === ALARMS.held) return { reason: 'hung the master, or used up its memory' };
  if (!isRunning) return {};
  if (alarm === ALARMS.memory) return { reason: "used up the master's memory" };
  const isSame =
    earlier?.call.build === call.build &&
    earlier.call.code === call.code &&
    earlier.call.number === call.number;
  const deaths = isSame ? earlier.deaths + 1 : 1;
  return deaths < DEATHS_TO_BLAME
    ? { streak: { call, deaths } }
    : { reason: `crashed the master ${deaths} times` };
}
