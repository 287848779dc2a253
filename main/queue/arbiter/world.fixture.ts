import { keyOf, type ResourceShare, type Resource } from '../../model/resource.ts';
import { arbitrate, type Decision } from './arbitrate.ts';
import type { Claim, Held, Option, ArbiterInput } from './claims.ts';

export interface Use {
  readonly lock: number;
  /** 0 stands for exclusive access. */
  readonly count: number;
}

export interface Builder {
  readonly pool: readonly number[];
  readonly locks: readonly Use[];
  /** A step waits for a build of each of its children, which are given as builders. */
  readonly steps: readonly { readonly locks: readonly Use[]; readonly children: readonly number[] }[];
}

export interface Layout {
  /** Each worker's `maxBuilds`. */
  readonly slots: readonly number[];
  readonly locks: readonly { readonly perWorker: boolean; readonly limit: number }[];
  readonly builders: readonly Builder[];
}

interface Request {
  readonly id: string;
  readonly rank: number;
  readonly builder: number;
  readonly parent: number | null;
}

interface Build extends Request {
  readonly number: number;
  readonly worker: string;
  readonly shares: readonly ResourceShare[];
  step: number;
  /** Null while the step waits for its locks. */
  stepNeeds: readonly ResourceShare[] | null;
}

/** A farm in which builds do nothing but claim, wait for children and release, when told to. */
export class World {
  readonly away = new Set<number>();
  requests: Request[] = [];
  builds: Build[] = [];
  private places: ArbiterInput['places'] = new Map();
  private count = 0;

  constructor(
    public layout: Layout,
    private readonly observe: (input: ArbiterInput, decision: Decision) => void,
  ) {}

  submit(builder: number, headStart = 0, parent: number | null = null): string {
    const id = `request ${++this.count}`;
    this.requests.push({ id, rank: this.count - headStart, builder, parent });
    return id;
  }

  /** The builds whose step is under way and waits for no child. */
  working(): Build[] {
    const parents = new Set([...this.requests, ...this.builds].map(({ parent }) => parent));
    return this.builds.filter(({ number, stepNeeds }) => stepNeeds !== null && !parents.has(number));
  }

  endStep(build: Build): void {
    build.stepNeeds = null;
    if (++build.step >= this.builder(build).steps.length) this.remove(build.id);
  }

  /** Cancels a request or stops a build, with its descendants. */
  remove(id: string): void {
    const number = this.builds.find((build) => build.id === id)?.number;
    this.requests = this.requests.filter((request) => request.id !== id);
    this.builds = this.builds.filter((build) => build.id !== id);
    for (const child of [...this.requests, ...this.builds])
      if (child.parent === number) this.remove(child.id);
  }

  /** Arbitrates until nothing more happens. */
  settle(): void {
    for (;;) {
      const input = this.input();
      const decision = arbitrate(input);
      this.observe(input, decision);
      this.places = decision.places;
      for (const { claim, option } of decision.grants) this.grant(claim, option);
      for (const { victim } of decision.deadlocks) this.remove(victim.id.replace(/, step \d+/, ''));
      if (decision.grants.length + decision.deadlocks.length === 0) return;
    }
  }

  private grant(claim: Claim, { worker, shares }: Option): void {
    const request = this.requests.find(({ id }) => id === claim.id);
    const build = this.builds.find(({ number }) => number === claim.blocks);
    if (request) {
      this.requests = this.requests.filter((other) => other !== request);
      this.builds.push({ ...request, number: ++this.count, worker, shares, step: 0, stepNeeds: null });
    } else if (build) {
      build.stepNeeds = shares;
      for (const child of this.builder(build).steps[build.step].children) this.submit(child, 0, build.number);
    }
  }

  private input(): ArbiterInput {
    const waiting = this.builds.filter(({ stepNeeds }) => stepNeeds === null);
    return {
      claims: [
        ...waiting.map((it) => this.stepClaim(it)),
        ...this.requests.map((it) => this.requestClaim(it)),
      ],
      held: this.builds.map(({ number, shares, stepNeeds }): Held => ({
        build: number,
        shares: [...shares, ...(stepNeeds ?? [])],
      })),
      parents: new Map(
        this.builds.flatMap(({ number, parent }) => (parent === null ? [] : [[number, parent]])),
      ),
      places: this.places,
      limitOf: (resource) => this.limitOf(resource),
    };
  }

  private stepClaim(build: Build): Claim {
    const { id, rank, number, worker, step } = build;
    const options = [{ worker, shares: this.needsOf(this.builder(build).steps[step].locks, worker) }];
    const isAway = this.away.has(Number(worker));
    return {
      id: `${id}, step ${step}`,
      rank,
      blocks: number,
      options: isAway ? [] : options,
      hasAbsentWorker: false,
    };
  }

  private requestClaim(request: Request): Claim {
    const { pool, locks } = this.builder(request);
    const present = pool.filter((worker) => !this.away.has(worker));
    const options = present.map(String).flatMap((worker) => {
      const loans = this.ancestors(request)
        .filter((ancestor) => ancestor.worker === worker)
        .map(({ number }): Resource => ({ kind: 'loan', worker, lender: number }));
      const folder = one({ kind: 'folder', worker, builddir: String(request.builder) });
      return [...loans, { kind: 'slot', worker } as const].map((slot) => ({
        worker,
        shares: [one(slot), folder, ...this.needsOf(locks, worker)],
      }));
    });
    const { id, rank, parent } = request;
    return { id, rank, blocks: parent, options, hasAbsentWorker: present.length < pool.length };
  }

  private ancestors({ parent }: Request): Build[] {
    const build = this.builds.find(({ number }) => number === parent);
    return build ? [build, ...this.ancestors(build)] : [];
  }

  private needsOf(uses: readonly Use[], worker: string): ResourceShare[] {
    const shares = uses.map(({ lock, count }): ResourceShare => {
      const { perWorker, limit } = this.layout.locks[lock];
      return {
        resource: { kind: 'lock', name: String(lock), worker: perWorker ? worker : null },
        mode: count === 0 ? 'exclusive' : 'counting',
        count: Math.min(count || 1, limit),
      };
    });
    return [...new Map(shares.map((share) => [keyOf(share.resource), share])).values()];
  }

  private limitOf(resource: Resource): number {
    if (resource.kind === 'lock') return this.layout.locks[Number(resource.name)].limit;
    return resource.kind === 'slot' ? this.layout.slots[Number(resource.worker)] : 1;
  }

  private builder({ builder }: Request): Builder {
    return this.layout.builders[builder];
  }
}

function one(resource: Resource): ResourceShare {
  return { resource, mode: 'counting', count: 1 };
}
