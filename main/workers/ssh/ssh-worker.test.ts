import { readFile } from 'node:fs/promises';
import { expect, test } from 'vitest';
import { z } from 'zod';
import { sshWorker } from './ssh-worker.ts';

test('the user and port options win over those in host', () => {
  const options = sshWorker.options.parse({ host: 'ann@fast:22', user: 'ci', port: '2222' });
  expect(sshWorker.address(options)).toBe('ci@fast:2222');
});

test('every wrong option is reported at once', () => {
  const { error } = sshWorker.options.safeParse({ host: '-x', user: 'a b', port: 0, hostKey: 'MD5:aa' });
  expect(error?.issues.map(({ path }) => path[0])).toEqual(['host', 'user', 'port', 'hostKey']);
});

test('every option has a description and a row in the docs', async () => {
  const docs = await readFile(new URL('../../../docs/workers/ssh.md', import.meta.url), 'utf8');
  for (const [name, schema] of Object.entries(z.toJSONSchema(sshWorker.options).properties ?? {})) {
    expect(schema).toHaveProperty('description');
    expect(docs).toContain(`| \`${name}\``);
  }
  expect.hasAssertions();
});
