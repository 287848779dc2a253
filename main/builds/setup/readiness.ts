import { stripVTControlCharacters } from 'node:util';
import { sleep } from '../../concurrency/clock.ts';
import { MAIN_LOG } from '../../sdk/log-names.ts';
import type { Step, StepOutcome } from '../../sdk/step.ts';
import { readBackwards } from '../../store/logs/read-text.ts';
import { inWords } from '../../text/durations.ts';
import type { PlacedCommand } from '../commands/prepared-command.ts';
import type { StepContext } from '../step/run-step.ts';

const FIRST_PAUSE_MS = 25;
const LONGEST_PAUSE_MS = 1000;

/** Each attempt gets at least this long, including the last, which begins after the timeout has passed. */
const SHORTEST_ATTEMPT_SECONDS = 5;

const MAX_QUOTED_LENGTH = 2000;
const MAX_LINE_LENGTH = 200;

interface Check {
  /** The id of the step whose background command is awaited. */
  readonly stepId: number;
  readonly command: PlacedCommand;
  /** How long to keep trying, in seconds. */
  readonly timeout: number;
}

/** Repeats a command until it passes. Gives the step's failure if the time is up, or the background command ends. */
export async function awaitReady(
  step: Step,
  context: StepContext,
  { stepId, command, timeout }: Check,
): Promise<StepOutcome | undefined> {
  const { clock, background } = context;
  const failure = (text: string): StepOutcome => ({
    result: 'failure',
    text: [text, lastLineOf(context, stepId)].filter(Boolean).join(': '),
  });
  step.setText('waiting until it is ready');
  const deadline = await step.once('deadline', () => clock.now() + timeout * 1000);

  for (let pause = FIRST_PAUSE_MS; ; pause = Math.min(pause * 2, LONGEST_PAUSE_MS)) {
    // The time is read before the attempt, so that there is always one more attempt after a long outage of the
    // master.
    const secondsLeft = await step.once('pause', async () => {
      await sleep(pause, step.signal, clock);
      return (deadline - clock.now()) / 1000;
    });
    const attempt = await step.capture({
      ...command,
      maxTime: Math.max(secondsLeft, SHORTEST_ATTEMPT_SECONDS),
    });
    const end = await step.once('end', () => background.endOf(stepId) ?? null);
    if (end !== null) return failure(`ended before it was ready (${end})`);
    if (attempt.exitCode === 0) return undefined;
    if (secondsLeft <= 0) {
      const output = (attempt.stdout + attempt.stderr).trim().slice(-MAX_QUOTED_LENGTH);
      step.note(`The last check for readiness failed: ${attempt.text}\n${output}`.trim());
      return failure(`not ready after ${inWords(timeout * 1000)}`);
    }
  }
}

function lastLineOf({ store }: StepContext, stepId: number): string | undefined {
  const log = store.logs.ofStep(stepId).find(({ name }) => name === MAIN_LOG);
  for (const block of log ? readBackwards(store.logs, log.id) : []) {
    if (block.length === 0) continue;
    const tail = stripVTControlCharacters(block.subarray(-MAX_QUOTED_LENGTH).toString());
    return tail
      .trim()
      .split(/[\r\n]/)
      .at(-1)
      ?.slice(0, MAX_LINE_LENGTH);
  }
  return undefined;
}
