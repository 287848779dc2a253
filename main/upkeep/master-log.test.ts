import { join } from 'node:path';
import { expect, test } from 'vitest';
import { scratchFolder } from '../workers/workers.fixture.ts';
import { openMasterLog, readMasterLog } from './master-log.ts';

test('the end of a long log is read back, newest first', async () => {
  const file = join(scratchFolder(), 'master.log');
  expect(await readMasterLog(file)).toEqual([]);
  const masterLog = openMasterLog(file);
  masterLog.log.info('x'.repeat(300_000));
  masterLog.log.info('Begun');
  masterLog.log.warn({ worker: 'box' }, 'Lost');
  await masterLog.close();
  expect(await readMasterLog(file)).toMatchObject([
    { level: 'warn', message: 'Lost', details: { worker: 'box' } },
    { level: 'info', message: 'Begun' },
  ]);
});
