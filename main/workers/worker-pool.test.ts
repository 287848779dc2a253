import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { UserError } from '../errors/user-error.ts';
import { UnknownHostKey } from '../sdk/transport.ts';
import { localWorker } from './local-worker.ts';
import { Relay } from './relay.fixture.ts';
import { isRunning } from './ssh/ssh.fixture.ts';
import { defaultTiming, retryDelayMs } from './timing.ts';
import { AGENT_FILE, definition, NEVER, TestMaster } from './workers.fixture.ts';

function nextVersion(home: string): string {
  const file = join(home, 'next-agent.cjs');
  writeFileSync(file, `${readFileSync(AGENT_FILE, 'utf8')}\n// The next version.\n`);
  return file;
}

test('a reload that changes nothing about the connection leaves it alone', async () => {
  const master = new TestMaster();
  const status = await master.reaches('online');
  master.configure(definition({ maxBuilds: 3, properties: { os: 'linux' } }));
  expect(master.pool.status('w')).toBe(status);
  expect(master.pool.accepts('w')).toBe(true);
});

test('a changed worker takes no new build, and is replaced when its last lease is released', async () => {
  const master = new TestMaster();
  const leases = [master.pool.lease('w'), master.pool.lease('w')];
  const status = await master.reaches('online');
  master.configure(definition({ baseDir: 'elsewhere' }));
  leases[0].release();
  leases[0].release();
  expect(master.pool.status('w')).toBe(status);
  expect(master.pool.accepts('w')).toBe(false);

  leases[1].release();
  expect((await master.reaches('online')).facts.baseDir).toBe(join(master.home, 'elsewhere'));
  expect(master.daemons()).toHaveLength(1);
});

test('a change that is undone before the lease ends costs no connection', async () => {
  const master = new TestMaster();
  const lease = master.pool.lease('w');
  const status = await master.reaches('online');
  master.configure();
  master.configure(definition());
  lease.release();
  expect(master.pool.status('w')).toBe(status);
});

test('a build whose worker is out of reach goes on by the corrected way there', async () => {
  const relay = new Relay();
  const master = relay.master();
  const job = await master.start('echo started; until [ -e ../go ]; do sleep 0.02; done; echo ok');
  await job.prints('started');
  relay.address = 'new';
  relay.cut();
  await expect.poll(() => master.history).toContainEqual(expect.objectContaining({ state: 'offline' }));
  master.configure(definition({ type: 'relay', options: { address: 'new' } }));
  writeFileSync(join(master.home, 'workers/w/go'), '');
  expect(await job.ended).toMatchObject({ kind: 'exited', code: 0 });
  expect(job.text()).toBe('started\nok\n');
  expect(master.pool.accepts('w')).toBe(true);
});

test('a removed worker serves its build to the end', async () => {
  const master = new TestMaster();
  const lease = master.pool.lease('w');
  master.configure();
  const job = await master.run('echo still here', { worker: lease.worker });
  lease.worker.forget(job.id);
  lease.release();
  expect(job.text()).toBe('still here\n');
  expect(master.history.at(-1)).toBeUndefined();
  await expect.poll(() => master.daemons()).toEqual([]);
});

test('a worker whose folder is deleted builds on', async () => {
  const master = new TestMaster({ timing: { measureDiskEveryMs: 600_000 } });
  await master.run('true');
  rmSync(join(master.home, 'workers'), { recursive: true });
  expect((await master.run('echo again')).text()).toBe('again\n');
});

test('an idle agent whose folder is deleted makes way for one that can be reached', async () => {
  const master = new TestMaster({ timing: { measureDiskEveryMs: 20 } });
  await master.reaches('online');
  const [oldDaemon] = master.daemons();
  rmSync(join(master.home, 'workers'), { recursive: true });
  await expect.poll(() => isRunning(oldDaemon)).toBe(false);
  expect((await master.run('echo again')).text()).toBe('again\n');
});

test('closing while the agent starts leaves no agent behind', async () => {
  const master = new TestMaster();
  await expect.poll(() => master.daemons(), { interval: 1 }).toHaveLength(1);
  await master.pool.close();
  await expect.poll(() => master.daemons()).toEqual([]);
});

test('a call waits for an absent worker until its signal aborts it, or the worker returns', async () => {
  const relay = new Relay();
  relay.down = true;
  const master = relay.master({ timing: { firstRetryMs: 600_000, longestRetryMs: 600_000 } });
  expect(await master.reaches('offline')).toMatchObject({ error: 'The relay is down.' });

  const impatient = new AbortController();
  const [givenUp, patient] = [master.worker.facts(impatient.signal), master.worker.facts(NEVER)];
  impatient.abort(new Error('enough'));
  await expect(givenUp).rejects.toThrow('enough');

  relay.down = false;
  master.pool.reconnect('w');
  expect(await patient).toMatchObject({ os: process.platform });
});

test('the delay between attempts doubles from half a second to half a minute', () => {
  const delays = [0, 1, 2, 6, 5000].map((failures) => retryDelayMs(failures, defaultTiming, 0));
  expect(delays).toEqual([500, 1000, 2000, 30_000, 30_000]);
  expect([0, 5000].map((failures) => retryDelayMs(failures, defaultTiming, 1))).toEqual([750, 22_500]);
});

test('an unknown host key waits until that very key is trusted', async () => {
  const key = { host: 'fast', type: 'ssh-ed25519', fingerprint: 'SHA256:right' };
  let trusted = false;
  const guarded: typeof localWorker = {
    ...localWorker,
    async connect(options, context) {
      if (!trusted) throw new UnknownHostKey(key, async () => void (trusted = true));
      return localWorker.connect(options, context);
    },
  };
  const master = new TestMaster({ types: { local: guarded } });
  expect((await master.reaches('untrusted')).hostKey).toEqual(key);
  await expect(master.pool.trust('w', 'SHA256:wrong')).rejects.toThrow(UserError);
  expect(trusted).toBe(false);

  await master.pool.trust('w', 'SHA256:right');
  await master.reaches('online');
  await expect(master.pool.trust('w', 'SHA256:right')).rejects.toThrow('No host key');
});

test('an idle agent of another version is replaced, and its spool is still served', async () => {
  const old = new TestMaster();
  const job = await old.run('echo kept');
  const [oldDaemon] = old.daemons();
  await old.pool.close();

  const master = new TestMaster({ home: old.home, live: old.live, agentFile: nextVersion(old.home) });
  expect((await master.run('echo again', { id: job.id, epoch: job.epoch })).text()).toBe('kept\n');
  expect(master.daemons()).not.toContain(oldDaemon);
});

test('a busy agent of another version is kept until its build is over', async () => {
  const old = new TestMaster();
  const job = await old.start('echo started; sleep 600');
  await job.prints('started');
  await job.detach();
  const [oldDaemon] = old.daemons();
  await old.pool.close();

  const master = new TestMaster({ home: old.home, live: old.live, agentFile: nextVersion(old.home) });
  const lease = master.pool.lease('w');
  await master.reaches('online');
  expect(master.daemons()).toEqual([oldDaemon]);
  master.follow(job, lease.worker).stop();
  expect(await job.ended).toMatchObject({ kind: 'stopped' });

  lease.release();
  expect((await master.reaches('online')).facts.epoch).toBe(job.epoch);
  expect(master.daemons()).not.toContain(oldDaemon);
});
