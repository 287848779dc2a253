import { Rounds } from '../concurrency/rounds.ts';
import type { BuilderDefinition, Farm } from '../model/farm.ts';
import { noWorkerHas } from '../model/labels.ts';
import { isWaiting, type Request } from '../store/queue/requests.ts';
import type { Store } from '../store/store.ts';
import { definitionOf } from './definition-of.ts';

/** Whether a worker or an instance has these labels, or may turn out to have them. */
export type Fits = (machine: string, requires?: readonly string[]) => boolean;

interface Deps {
  readonly store: Pick<Store, 'requests' | 'definitions' | 'replayable'>;
  readonly fits: Fits;
  farm(): Farm;
  /** Called inside the transaction that marks a request. */
  onMarked(request: Request, builder: BuilderDefinition, reason: string): void;
}

/** A reload may change the answer for thousands of requests. */
const REVIEWS_PER_TURN = 100;

/** Why no worker of the farm can serve a builder, if that is so. */
export function whyUnservable({ workers, requires = [] }: BuilderDefinition, fits: Fits): string | null {
  if (workers.some((worker) => fits(worker, requires))) return null;
  if (requires.length === 0) return 'none of its workers is in farm.yaml. Add one again, or cancel it';
  return `${noWorkerHas(requires)}. Add such a worker, or change "requires"`;
}

/**
 * Marks the waiting requests that no worker can serve, blocked ones too. They stay in the queue, so that a worker or a
 * label which is added later still serves them.
 */
export class UnservableRequests {
  private unreviewed: number[] = [];
  private readonly rounds = new Rounds(() => this.reviewMore());

  constructor(private readonly deps: Deps) {}

  reviewBuildset(buildset: number): void {
    for (const request of this.deps.store.requests.ofBuildset(buildset)) this.review(request);
  }

  /** Call it when the workers or their labels may have changed. */
  reviewAll(): void {
    this.unreviewed = this.deps.store.requests.waiting().map(({ id }) => id);
    this.rounds.wake();
  }

  open(): void {
    this.rounds.open();
    this.reviewAll();
  }

  close(): void {
    this.rounds.close();
  }

  private reviewMore(): void {
    const { store } = this.deps;
    const some = this.unreviewed.splice(0, REVIEWS_PER_TURN).flatMap((id) => store.requests.find(id) ?? []);
    if (this.unreviewed.length > 0) this.rounds.wake();
    if (some.length === 0) return;
    store.replayable(() => {
      for (const request of some) this.review(request);
    });
  }

  private review(request: Request): void {
    const { store, fits } = this.deps;
    const builder = isWaiting(request) && definitionOf(request, store.definitions, this.deps.farm());
    // A workflow's job that no worker fits is skipped when its turn comes.
    if (!builder || (builder.pipeline?.job && !request.isAdmitted)) return;
    const unservable = whyUnservable(builder, fits);
    if (unservable === request.unservable) return;
    store.requests.update(request, { unservable });
    if (unservable !== null) this.deps.onMarked(request, builder, unservable);
  }
}
