import { closeSync, openSync, readFileSync, rmSync, writeSync } from 'node:fs';
import { z } from 'zod';

/** One call into a plugin's code, or one callback of it. */
export type PluginCall = z.infer<typeof pluginCall>;

const pluginCall = z.object({
  build: z.int(),
  /** The name of the plugin's code, such as `step "deploy"`. */
  code: z.string(),
  /** Counts the calls into this code in this build, so a replay that crashes alike has the same number. */
  number: z.int(),
});

/** The character that the watchdog writes into the marker for each alarm. */
export const ALARMS = { none: '-', held: 'h', memory: 'm' } as const;
export const ALARM_AT = 0;
const STATE_AT = 1;
const RUNNING = 'r';
const RETURNED = '-';

export interface LastCall extends PluginCall {
  readonly isRunning: boolean;
  readonly alarm: string;
}

/**
 * A file that names the latest call into a plugin, for the next master to read if this one dies. It is never
 * synced, because a write survives the death of its process, and no plugin is to blame for a power cut.
 */
export class Marker {
  readonly descriptor: number;

  constructor(private readonly file: string) {
    this.descriptor = openSync(file, 'w');
    writeSync(this.descriptor, ALARMS.none, ALARM_AT);
  }

  /** Records that a call is running, or with undefined that it has returned. */
  write(call: PluginCall | undefined): void {
    writeSync(this.descriptor, call ? `${RUNNING}${JSON.stringify(call)}\n` : RETURNED, STATE_AT);
  }

  remove(): void {
    closeSync(this.descriptor);
    rmSync(this.file, { force: true });
  }
}

/** Reads and removes the marker of a master that crashed or was killed. */
export function takeLastCall(file: string): LastCall | undefined {
  try {
    const [line = ''] = readFileSync(file, 'utf8').split('\n', 1);
    rmSync(file);
    const call = pluginCall.parse(JSON.parse(line.slice(STATE_AT + 1)));
    return { ...call, isRunning: line[STATE_AT] === RUNNING, alarm: line.charAt(ALARM_AT) };
  } catch {
    return undefined;
  }
}
