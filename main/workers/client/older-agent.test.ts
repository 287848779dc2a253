import { execa } from 'execa';
import { expect, test } from 'vitest';
import { posixInvocation } from '../../../agent/shell/invocation.posix.ts';
import { forOlderAgent } from './older-agent.ts';

test.each([
  [true, 1],
  [false, 0],
])('on an agent that ignores it, strict: %s gives the exit code %i', async (strict, exitCode) => {
  const { command } = forOlderAgent(
    { command: { shell: ['false\ntrue'], strict }, workdir: '.', env: {} },
    'linux',
  );
  const [program, ...args] = posixInvocation({ ...command, strict: undefined }).argv;
  expect((await execa(program, args, { reject: false })).exitCode).toBe(exitCode);
});
