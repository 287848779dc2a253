import { userInfo } from 'node:os';
import { join } from 'node:path';
import Sqlite from 'better-sqlite3';
import { expect, test } from 'vitest';
import { startFarm } from '../../support/farm-fixture.ts';

const OWNER = userInfo().username;

test("the owner's name is taken in any case, and a user who has it already is told apart in the audit", async () => {
  const farm = await startFarm('');
  for (const name of [OWNER, OWNER.toUpperCase()])
    await expect(farm.client.post('/users', { name })).rejects.toMatchObject({
      message: `The name "${name}" is taken by the farm's owner. Choose another.`,
    });
  const { token } = await farm.addUser('namesake', 'admin');
  await farm.stop();
  new Sqlite(join(farm.home, 'headrace.db')).exec(`UPDATE users SET name = '${OWNER}'`).close();
  await farm.start();

  await farm.client.post('/farm/pause');
  const headers = { authorization: `Bearer ${token}` };
  expect((await fetch(`${farm.url}/api/v1/farm/resume`, { method: 'POST', headers })).status).toBe(200);
  expect((await farm.list('/audit')).slice(0, 2)).toMatchObject([
    { who: OWNER, action: expect.stringMatching(/^Resume/) },
    { who: `${OWNER} (owner)`, action: expect.stringMatching(/^Pause/) },
  ]);
});
