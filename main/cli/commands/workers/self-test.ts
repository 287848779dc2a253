import { setTimeout as delay } from 'node:timers/promises';
import type { Command } from 'commander';
import { connect } from '../../connect.ts';
import { print } from '../../terminal/output.ts';

const ASK_EVERY_MS = 250;

export async function runSelfTest(command: Command, name: string): Promise<void> {
  const client = await connect(command);
  const params = { name };
  let report = await client.post('/workers/:name/self-test', {}, { params });
  let announced: string | undefined;
  while (report.state === 'running') {
    const check = report.checks.find(({ state }) => state === 'running')?.name;
    if (process.stderr.isTTY && check !== announced) process.stderr.write(`\r\x1b[KChecking: ${check ?? ''}`);
    announced = check;
    await delay(ASK_EVERY_MS);
    report = await client.get('/workers/:name/self-test', { params });
  }
  if (process.stderr.isTTY) process.stderr.write('\r\x1b[K');
  print(command, report, () => report.text);
  if (report.state === 'failed') process.exitCode = 1;
}
