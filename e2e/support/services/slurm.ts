import { randomBytes } from 'node:crypto';
import { existsSync } from 'node:fs';
import { mkdir, mkdtemp, readFile, rm, writeFile } from 'node:fs/promises';
import { hostname, tmpdir, userInfo } from 'node:os';
import { join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { execa } from 'execa';
import { freePort } from '../free-port.ts';

export interface Slurm {
  /** The environment for Slurm's commands. Without it they would look for a cluster in the DNS. */
  readonly env: { SLURM_CONF: string };
  run(program: string, ...args: string[]): Promise<string>;
  /** Lists the jobs, each as `ID STATE`. */
  jobs(): Promise<string[]>;
  stop(): Promise<void>;
}

/** Starts a real cluster on loopback: a controller, one node that claims 8 CPUs, and a munge of their own. */
export async function startSlurm(): Promise<Slurm> {
  const folder = await mkdtemp(join(tmpdir(), 'slurm-'));
  const at = (name: string) => join(folder, name);
  const env = { SLURM_CONF: at('slurm.conf') };
  const run = async (program: string, ...args: string[]) => (await execa(program, args, { env })).stdout;
  const jobs = async () => (await run('squeue', '--noheader', '--format=%i %T')).split('\n').filter(Boolean);
  await Promise.all([
    mkdir(at('state')),
    mkdir(at('spool')),
    writeFile(at('key'), randomBytes(128), { mode: 0o600 }),
  ]);
  await writeFile(env.SLURM_CONF, configOf(at, await freePort(), await freePort()));

  const daemons = [];
  const start = (program: string, ...args: string[]) =>
    daemons.unshift(
      execa(`/usr/sbin/${program}`, args, { env, cwd: folder, stdio: 'ignore', reject: false }),
    );
  async function stopDaemons(): Promise<void> {
    for (const daemon of daemons) {
      daemon.kill();
      await daemon;
    }
    await rm(folder, { recursive: true, force: true });
  }
  async function until(isReady: () => boolean | Promise<boolean>): Promise<void> {
    while (!(await isReady())) {
      if (await Promise.race([...daemons, delay(100)])) {
        const logs = ['munge', 'controller', 'node'].map((name) =>
          readFile(at(`${name}.log`), 'utf8').catch(() => ''),
        );
        const said = (await Promise.all(logs)).join('');
        await stopDaemons();
        throw new Error(`One of Slurm's daemons has ended.\n${said}`);
      }
    }
  }

  const files = [
    'socket=munge',
    'key-file=key',
    'pid-file=munge.pid',
    'seed-file=seed',
    'log-file=munge.log',
  ];
  start('munged', '--foreground', '--force', ...files.map((pair) => `--${pair.replace('=', `=${folder}/`)}`));
  await until(() => existsSync(at('munge')));
  start('slurmctld', '-D');
  start('slurmd', '-D', '-N', 'node');
  await until(async () => /^idle$/m.test(await run('sinfo', '--noheader', '--format=%T').catch(() => '')));

  return {
    env,
    run,
    jobs,
    async stop() {
      await run('scancel', `--user=${userInfo().username}`);
      await until(async () => (await jobs()).length === 0);
      await stopDaemons();
    },
  };
}

function configOf(at: (name: string) => string, controllerPort: number, nodePort: number): string {
  const { username } = userInfo();
  return `ClusterName=test
SlurmctldHost=${hostname().split('.')[0]}(127.0.0.1)
SlurmctldPort=${controllerPort}
SlurmdPort=${nodePort}
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser=${username}
SlurmdUser=${username}
AuthInfo=socket=${at('munge')}
StateSaveLocation=${at('state')}
SlurmdSpoolDir=${at('spool')}
SlurmctldPidFile=${at('controller.pid')}
SlurmdPidFile=${at('node.pid')}
SlurmctldLogFile=${at('controller.log')}
SlurmdLogFile=${at('node.log')}
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU_Memory
DefMemPerCPU=100
SchedulerParameters=batch_sched_delay=0,sched_interval=1
SlurmdParameters=config_overrides
ReturnToService=2
NodeName=node NodeAddr=127.0.0.1 CPUs=8 RealMemory=8000
PartitionName=ci Nodes=node Default=YES
`;
}
