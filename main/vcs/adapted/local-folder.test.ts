import { tmpdir } from 'node:os';
import { expect, test } from 'vitest';
import { LocalFolder } from './local-folder.ts';

test('an error that repeats the password does not show it', async () => {
  const dir = new LocalFolder(tmpdir(), { machine: 'the master', password: async () => 'hunter2' });
  const refused = dir.run(['sh', '-c', 'read name; echo "no user $name" >&2; exit 1'], {
    input: 'hunter2\n',
  });
  await expect(refused).rejects.toThrow('no user ***');
});
