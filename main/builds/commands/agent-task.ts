import type { z } from 'zod';
import type { WorkerFacts } from '../../../agent/protocol/commands.ts';
import type { Task, TaskRequest, TaskResult } from '../../../agent/protocol/tasks.ts';
import type { CapturedOutcome } from '../../sdk/step.ts';
import type { PlacedCommand } from './prepared-command.ts';

/** The agent could not do a task. The message is a lower-case clause, for the caller to put into a sentence. */
export class TaskError extends Error {}

/** The command that has a worker's agent do one of its tasks. */
export function taskCommand<T extends Task>(
  { agentCommand }: Pick<WorkerFacts, 'agentCommand'>,
  task: T,
  request: TaskRequest<T>,
  workdir: string,
): PlacedCommand {
  if (!agentCommand)
    throw new TaskError('its agent is of an earlier version, which is replaced once no build runs there');
  return {
    command: [...agentCommand, 'task', task],
    workdir,
    container: null,
    // A local worker's Node may be the Electron app itself, which acts as Node only with this variable.
    env: { ELECTRON_RUN_AS_NODE: '1' },
    stdinText: JSON.stringify(request),
  };
}

export function checkTask({ result, stderr, text }: CapturedOutcome): void {
  if (result !== 'success') throw new TaskError(stderr.trim().split('\n').at(-1)?.slice(0, 1000) || text);
}

/** Parses the JSON that a task printed. It is validated, because a worker is not trusted. */
export function resultOfTask<T extends Task>(
  outcome: CapturedOutcome,
  schema: z.ZodType<TaskResult<T>>,
): TaskResult<T> {
  checkTask(outcome);
  try {
    return schema.parse(JSON.parse(outcome.stdout));
  } catch (error) {
    throw new TaskError('its agent gave an answer that is not understood', { cause: error });
  }
}
