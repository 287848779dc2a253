import { z } from 'zod';
import type { Client } from '../../client/client.ts';

/** Answers are limited, since a coding agent's context is small and costly. */
export const MAX_ANSWER_LENGTH = 8000;

export interface Tool<Input = unknown> {
  readonly description: string;
  readonly input: z.ZodType<Input>;
  readonly isReadOnly: boolean;
  /** Gives plain text. `signal` is aborted if the agent cancels the call, or leaves. */
  run(client: Client, input: Input, signal: AbortSignal): Promise<string>;
}

export function defineTool<Input>(tool: Tool<Input>): Tool<Input> {
  return tool;
}

/** The fields that name a build. */
export const buildFields = {
  builder: z
    .string()
    .min(1)
    .describe('The name of its builder, such as "widget/test" for "widget/test #12".'),
  number: z.int().min(1).describe('The number of the build, such as 12.'),
};
