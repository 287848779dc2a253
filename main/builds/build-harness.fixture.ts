import { join } from 'node:path';
import { afterAll, onTestFinished } from 'vitest';
import { FarmDriver, newFarmFolder } from '../../e2e/support/farm-driver.ts';
import { builtIns } from '../built-ins.ts';
import { FastForwardClock } from '../concurrency/clock.fixture.ts';
import { findHome } from '../files/home.ts';
import { installationAt } from '../files/installation.ts';
import { type Master, startMaster } from '../master.ts';
import type { Catalog } from '../sdk/catalog.ts';

type Plugin = Partial<Pick<Catalog, 'steps' | 'functions'>>;

const installation = installationAt(join(import.meta.dirname, '..', '..'));

/** A farm whose master runs in the test's process. The database, git, agents and commands are real. */
export class BuildHarness extends FarmDriver {
  readonly clock = new FastForwardClock();
  private master: Master | undefined;
  private readonly outerEnv = { ...process.env };

  /** `plugin` holds steps and functions that farm.yaml can name. A change to it counts from the next start. */
  private constructor(
    folder: string,
    public plugin: Plugin,
  ) {
    super(folder);
  }

  /** A harness that is cleaned up after the test. Its master is not started yet. */
  static async forTest(plugin: Plugin = {}): Promise<BuildHarness> {
    const harness = new BuildHarness(await newFarmFolder(), plugin);
    onTestFinished(() => harness.dispose());
    return harness;
  }

  /** A harness for all the tests of a file. Call it at the top level. Its master is not started yet. */
  static async forFile(plugin: Plugin = {}): Promise<BuildHarness> {
    const harness = new BuildHarness(await newFarmFolder(), plugin);
    afterAll(() => harness.dispose());
    return harness;
  }

  async start(config?: string): Promise<this> {
    if (config !== undefined) await this.write('farm.yaml', config);
    replaceEnv(this.env);
    this.master = await startMaster({
      home: findHome(this.home),
      installation,
      listen: { host: '127.0.0.1', port: 0 },
      clock: this.clock,
      catalog: {
        ...builtIns,
        steps: { ...builtIns.steps, ...this.plugin.steps },
        functions: { ...builtIns.functions, ...this.plugin.functions },
      },
    });
    this.connect(this.master);
    return this;
  }

  async stop(): Promise<void> {
    await this.master?.close().finally(() => replaceEnv(this.outerEnv));
  }

  /** Starts a new master on the same store, which replays the steps that were running. */
  async restart(): Promise<void> {
    await this.stop();
    await this.start();
  }
}

/** Agents and git inherit the environment of the process that the master runs in. */
function replaceEnv(env: Record<string, string | undefined>): void {
  for (const name of Object.keys({ ...process.env, ...env })) {
    if (env[name] === undefined) Reflect.deleteProperty(process.env, name);
    else process.env[name] = env[name];
  }
}
