export interface Timing {
  pingEveryMs: number;
  /** A connection that is silent for this much waking time is dead. */
  silenceMs: number;
  measureDiskEveryMs: number;
  firstRetryMs: number;
  longestRetryMs: number;
  /** How long to wait for each answer while the agent is being started. */
  bootstrapMs: number;
  /** How long to wait for the login shell to tell its PATH. */
  loginShellSeconds: number;
  /** How long an agent stays when it has no master and no work. */
  agentIdleMs: number;
}

export const defaultTiming: Timing = {
  pingEveryMs: 5000,
  silenceMs: 25_000,
  measureDiskEveryMs: 5000,
  firstRetryMs: 500,
  longestRetryMs: 30_000,
  bootstrapMs: 60_000,
  loginShellSeconds: 10,
  agentIdleMs: 600_000,
};

/** Doubles with each failure. `random`, from 0 to 1, keeps workers that failed together from returning together. */
export function retryDelayMs(failures: number, timing: Timing, random: number): number {
  const doubled = timing.firstRetryMs * 2 ** failures * (1 + random / 2);
  return Math.round(Math.min(doubled, timing.longestRetryMs * (1 - random / 4)));
}
