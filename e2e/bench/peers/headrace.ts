import { dirname, join } from 'node:path';
import { findHome } from '../../../main/files/home.ts';
import { TestFarm } from '../../support/farm.ts';
import { processesUnder } from '../../support/processes.ts';
import { type Sshd, startSshd } from '../../support/sshd.ts';
import { timed } from '../measure.ts';
import { databaseBytes } from './database-size.ts';
import { Endings } from './endings.ts';
import { Api, poll } from './http.ts';
import { type Builders, type FinishedBuild, type Peer, workersOf } from './peer.ts';

/** `headrace serve`, with workers behind a real sshd. */
export class Headrace implements Peer {
  /** An installed `headrace` command, to be measured in place of this checkout's. */
  static command: string | undefined;
  api: Api;
  private readonly endings = new Endings();

  private constructor(
    readonly farm: TestFarm,
    private readonly sshd: Sshd,
  ) {}

  /** `more` is added to `farm.yaml`, and `each` to every builder. */
  static async start(builders: Builders, more: object = {}, each: object = {}): Promise<Headrace> {
    // Workers find the Node that the master runs on, so that the figures are of one version.
    const sshd = await startSshd({ env: { PATH: `${dirname(process.execPath)}:/usr/bin:/bin` } });
    const peer = new Headrace(await TestFarm.create(), sshd);
    peer.farm.command = Headrace.command;
    try {
      await peer.farm.write('farm.yaml', JSON.stringify({ ...peer.describe(builders, each), ...more }));
      await peer.startMaster();
      await peer.workersOnline();
      return peer;
    } catch (error) {
      await peer.dispose();
      throw error;
    }
  }

  async force(builder: string): Promise<number> {
    return (await this.api.json(`/builders/${builder}/force`, {})).buildset;
  }

  passed(request: number): Promise<number> {
    return this.endings.passed(request);
  }

  async hasEnded(request: number): Promise<boolean> {
    return (await this.api.json(`/buildsets/${request}`)).result !== null;
  }

  async buildOf(request: number): Promise<FinishedBuild> {
    const { builds } = await this.api.json(`/buildsets/${request}`);
    const { worker, steps, ...build } = await this.farm.show(builds.at(-1));
    const log = (step: number) =>
      `/builders/${build.builder}/builds/${build.number}/steps/s${step}/logs/stdio`;
    return {
      worker,
      attempts: builds.length,
      stepsPassed: steps.map(({ result }) => result === 'success'),
      output: (step) => this.api.text(`${log(step)}/text`),
      tail: (step, lines) => this.api.text(`${log(step)}/text?tail=${lines}`),
    };
  }

  stopMaster(signal: NodeJS.Signals = 'SIGTERM'): Promise<void> {
    return this.farm.stop(signal);
  }

  async startMaster(): Promise<number> {
    const elapsed = await timed(async () => {
      const { url, token } = await this.farm.start();
      this.api = new Api(`${url}/api/v1`, { authorization: `Bearer ${token}` });
      await this.api.json('/farm');
    });
    await this.api.listen('/events', (data) => {
      if (!data.startsWith('{"type":"buildset"')) return;
      const { id, result } = JSON.parse(data).buildset;
      if (result !== null) this.endings.record(id, result === 'success');
    });
    return elapsed;
  }

  workersOnline(): Promise<void> {
    const areOnline = async () =>
      (await this.api.json('/workers')).items.every(({ state }) => state === 'online');
    return poll('the workers', areOnline, 100);
  }

  /** How another program, such as rsync, reaches the workers' sshd. */
  async sshCommand(): Promise<{ ssh: string; destination: string }> {
    const { port, user, identityFile, knownHostsLine } = this.sshd;
    await this.farm.write('known_hosts', `${knownHostsLine}\n`);
    const knownHosts = join(this.farm.home, 'known_hosts');
    const ssh = `ssh -F none -p ${port} -i ${identityFile} -o BatchMode=yes -o UserKnownHostsFile=${knownHosts}`;
    return { ssh, destination: `${user}@127.0.0.1` };
  }

  masterPids(): number[] {
    return [this.farm.master.pid];
  }

  agentPids(worker: string): number[] {
    return processesUnder(join(this.farm.folder, worker)).map(({ pid }) => pid);
  }

  databaseBytes(): number {
    return databaseBytes(findHome(this.farm.home).database);
  }

  async dispose(): Promise<void> {
    await this.farm.dispose();
    await this.sshd.stop();
  }

  private describe(builders: Builders, each: object): object {
    const { port, user, identityFile, fingerprint: hostKey } = this.sshd;
    const access = { type: 'ssh', host: '127.0.0.1', port, user, identityFile, hostKey };
    const workers = workersOf(builders).map((name) => [
      name,
      { ...access, baseDir: join(this.farm.folder, name) },
    ]);
    const described = Object.entries(builders).map(([name, { worker, commands }]) => {
      const steps = commands.map((command, step) => ({ name: `s${step}`, command }));
      return [name, { workers: [worker], mergeRequests: false, steps, ...each }];
    });
    return { workers: Object.fromEntries(workers), builders: Object.fromEntries(described) };
  }
}
