import { z } from 'zod';
import type { Client } from '../../client/client.ts';

const MAX_WAIT_SECONDS = 600;
/** How long past the end of a wait the master may take to answer. */
const GRACE_SECONDS = 10;

export const secondsField = z.number().min(0).max(MAX_WAIT_SECONDS);

interface Question<Answer> {
  ask(signal: AbortSignal): Promise<Answer>;
  isFinal(answer: Answer): boolean;
}

/** Asks after each of the master's events, and gives the first answer that is final, or else the last. */
export async function askUntil<Answer>(
  client: Client,
  seconds: number,
  cancelled: AbortSignal,
  question: Question<Answer>,
): Promise<Answer> {
  const timeout = AbortSignal.timeout(Math.ceil(seconds * 1000));
  try {
    for await (const { type } of client.events(AbortSignal.any([timeout, cancelled]))) {
      if (type === 'log' || type === 'step') continue;
      const answer = await question.ask(timeout);
      if (question.isFinal(answer)) return answer;
    }
  } catch (error) {
    if (!timeout.aborted) throw error;
  }
  cancelled.throwIfAborted();
  return question.ask(AbortSignal.timeout(GRACE_SECONDS * 1000));
}
