import { mkdir, mkdtemp, realpath, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { buildPath, Client, path } from '../../main/client/client.ts';
import type { Contact } from '../../main/files/home.ts';
import type { Role } from '../../main/model/roles.ts';
import type { BuildDetail, BuildsetView } from '../../main/model/views/builds/build.ts';
import type { BuildReference } from '../../main/model/views/fields.ts';
import type { LogRowsView } from '../../main/model/views/builds/log.ts';
import type { NewTokenView } from '../../main/model/views/farm/user.ts';
import { endProcessesUnder } from './processes.ts';

export async function newFarmFolder(): Promise<string> {
  return realpath(await mkdtemp(join(tmpdir(), 'headrace-')));
}

/** What tests do with a farm, wherever its master runs. The folder also stands in for the user's home. */
export abstract class FarmDriver {
  readonly home: string;
  client!: Client;
  url = '';
  token = '';
  /** The environment that the master has from its next start. */
  env: Record<string, string | undefined>;

  protected constructor(readonly folder: string) {
    this.home = join(folder, 'farm');
    this.env = {
      ...process.env,
      HOME: folder,
      HEADRACE_HOME: this.home,
      SSH_AUTH_SOCK: undefined,
      NO_COLOR: '1',
      FORCE_COLOR: undefined,
      // Test runners and other tools print differently where these are set.
      CI: undefined,
      GITHUB_ACTIONS: undefined,
    };
  }

  /** Starts the master, after writing `config` to farm.yaml if it is given. */
  abstract start(config?: string): Promise<this>;

  /** Stops the master. Its agents and their commands run on. */
  abstract stop(): Promise<void>;

  /** Writes a file, given by its path from the farm's home. */
  async write(file: string, content: string | Buffer): Promise<void> {
    await mkdir(dirname(join(this.home, file)), { recursive: true });
    await writeFile(join(this.home, file), content);
  }

  async reconfigure(config: string): Promise<void> {
    await this.write('farm.yaml', config);
    await this.client.post('/config/reload');
  }

  /** Adds a user, and gives a client with a token of theirs. */
  async addUser(name: string, role: Role, password?: string) {
    await this.client.post('/users', { name, role, password });
    const { id, token } = await this.client.post<NewTokenView>(`/users/${name}/tokens`, { label: 'test' });
    return { id, token, client: new Client({ url: this.url, token }) };
  }

  async list<Item>(route: string): Promise<Item[]> {
    return (await this.client.get<{ items: Item[] }>(route)).items;
  }

  /** Forces a builder, and gives the id of the build set. */
  async force(builder: string, body: object = {}): Promise<number> {
    return (await this.client.post<{ buildset: number }>(path`/builders/${builder}/force`, body)).buildset;
  }

  finished(buildset: number): Promise<BuildsetView> {
    return this.until(async () => {
      const set = await this.client.get<BuildsetView>(`/buildsets/${buildset}`);
      return set.result !== null && set;
    });
  }

  /** Forces a builder, and gives its finished build. */
  async build(builder: string, body: object = {}): Promise<BuildDetail> {
    const { builds } = await this.finished(await this.force(builder, body));
    return this.show(builds[builds.length - 1]);
  }

  show(build: BuildReference): Promise<BuildDetail> {
    return this.client.get(buildPath(build));
  }

  /** Waits until the build exists and, by default, has finished. */
  buildWhen(
    builder: string,
    number: number,
    isReady = (build: BuildDetail) => build.result !== null,
  ): Promise<BuildDetail> {
    return this.until(async () => {
      const build = await this.show({ builder, number }).catch(() => undefined);
      return build && isReady(build) && build;
    });
  }

  async bytes(route: string): Promise<Buffer> {
    return Buffer.concat(await Array.fromAsync(this.client.bytes(route)));
  }

  /** A step's exact output. */
  async text(build: BuildReference, step: string, log = 'stdio'): Promise<string> {
    return (await this.bytes(`${buildPath(build)}${path`/steps/${step}/logs/${log}/text`}`)).toString();
  }

  /** A step's log as it is displayed, headers included. */
  async rows(build: BuildReference, step: string, log = 'stdio'): Promise<string[]> {
    const route = `${buildPath(build)}${path`/steps/${step}/logs/${log}/rows`}`;
    const rows: string[] = [];
    for (;;) {
      const page = await this.client.get<LogRowsView>(`${route}?from=${rows.length}`);
      rows.push(...page.items.map(({ text }) => text));
      if (page.items.length === 0 || rows.length >= page.log.rows) return rows;
    }
  }

  /** Asks now and after each of the master's events, until the answer is truthy. */
  async until<Value>(ask: () => Promise<Value | false | undefined | null>): Promise<Value> {
    for await (const event of this.client.events()) {
      const answer = event && (await ask());
      if (answer) return answer;
    }
    throw new Error('The events ended.');
  }

  async dispose(): Promise<void> {
    await this.stop();
    await endProcessesUnder(this.folder);
    await rm(this.folder, { recursive: true, force: true, maxRetries: 3 });
  }

  protected connect(contact: Contact): void {
    Object.assign(this, { url: contact.url, token: contact.token, client: new Client(contact) });
  }
}
