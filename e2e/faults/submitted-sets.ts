import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import type { BuildsetView } from '../../main/model/views/builds/build.ts';
import type { TestFarm } from '../support/farm.ts';
import { breakageFile } from './workload.ts';

const OUTSTANDING_SETS = 5;
/** The farm has room for two, so caches are deleted and saved anew as well as restored. */
const CACHE_VARIANTS = 3;

export const JOBS = ['locked', 'parent', 'source', 'cached', 'shared', 'graph', 'broken graph'] as const;
type Job = (typeof JOBS)[number];

/** Submits the campaign's build sets, and remembers them for the audit. */
export class SubmittedSets {
  readonly acknowledged: number[] = [];
  /** The sets of the graph, each with the set whose failed builders it rebuilds, if any. */
  readonly graphs = new Map<number, { rebuildOf?: number }>();
  /** The sets in which `fragile` must fail, each with the file that makes it fail. */
  readonly broken = new Map<number, string>();
  private readonly outstanding = new Set<number>();

  constructor(private readonly farm: TestFarm) {}

  async submit(job: Job): Promise<number> {
    if (job === 'cached') {
      const properties = { variant: this.acknowledged.length % CACHE_VARIANTS };
      return this.acknowledge(await this.farm.force(job, { properties }));
    }
    if (job !== 'graph' && job !== 'broken graph') return this.acknowledge(await this.farm.force(job));
    const graph = this.graphs.size;
    if (job === 'broken graph') await this.farm.write(breakageFile(graph), '');
    const id = await this.farm.force('joining', { properties: { graph } });
    this.graphs.set(id, {});
    if (job === 'broken graph') this.broken.set(id, breakageFile(graph));
    return this.acknowledge(id);
  }

  async keepBusy(job: Job): Promise<void> {
    for (const id of [...this.outstanding]) {
      const { result } = await this.farm.client.get<BuildsetView>(`/buildsets/${id}`);
      if (result !== null) await this.onFinished(id);
    }
    while (this.outstanding.size < OUTSTANDING_SETS) await this.submit(job);
  }

  /** Waits for every set, including the rebuilds that are submitted meanwhile. */
  async finish(): Promise<void> {
    for (const id of this.outstanding) {
      await this.farm.finished(id);
      await this.onFinished(id);
    }
  }

  /** A broken graph is repaired, and goes on by "Rebuild failed". */
  private async onFinished(id: number): Promise<void> {
    this.outstanding.delete(id);
    const breakage = this.broken.get(id);
    if (breakage === undefined) return;
    await rm(join(this.farm.home, breakage));
    const { buildset } = await this.farm.client.post<{ buildset: number }>(`/buildsets/${id}/rebuild`, {
      failedOnly: true,
    });
    this.graphs.set(this.acknowledge(buildset), { rebuildOf: id });
  }

  private acknowledge(id: number): number {
    this.acknowledged.push(id);
    this.outstanding.add(id);
    return id;
  }
}
