import type { BuildsetView, BuildView, StepView } from './views/builds/build.ts';
import type { BuilderView } from './views/builds/builder.ts';
import type { ChangeView, RepositoryView } from './views/starting/change.ts';
import type { FarmView } from './views/farm/farm.ts';
import type { BuildReference } from './views/fields.ts';
import type { LogView } from './views/builds/log.ts';
import type { ProblemView } from './views/results/problem.ts';
import type { LockView, RequestView, SchedulerView } from './views/starting/queue.ts';
import type { ReporterView } from './views/farm/reporter.ts';
import type { WorkerView } from './views/workers/worker.ts';

/** Each event carries its subject in the shape that a query returns. */
export type FarmEvent =
  /** The configuration was read, or the farm paused or resumed: any list may have changed. */
  | { type: 'farm'; farm: FarmView }
  | { type: 'repository'; repository: RepositoryView }
  | { type: 'change'; change: ChangeView }
  | { type: 'scheduler'; scheduler: SchedulerView }
  | { type: 'reporter'; reporter: ReporterView }
  | { type: 'buildset'; buildset: BuildsetView }
  | { type: 'request'; request: RequestView }
  | { type: 'lock'; lock: LockView }
  | { type: 'worker'; worker: WorkerView }
  /** A worker has been offline for its `missingTimeout`. Sent once for each absence. */
  | { type: 'missing'; worker: WorkerView }
  | { type: 'builder'; builder: BuilderView }
  /** A build started or finished. */
  | { type: 'build'; build: BuildView }
  | { type: 'step'; build: BuildReference; step: StepView }
  | { type: 'log'; build: BuildReference; step: string; log: LogView }
  /** Problems, suspects or muted tests have changed. One build can change hundreds, so this only counts. */
  | { type: 'problems'; open: number }
  /** A bisection has found a commit, which caused all of these problems. */
  | { type: 'culprit'; problems: ProblemView[] }
  /** Sent first when the stream cannot go on from the client's last event: query everything again. */
  | { type: 'reset' };

/** What changed, as the code that wrote it tells it. After the commit it becomes a `FarmEvent`. */
export type Notice =
  | { type: 'farm' | 'problems' }
  | { type: 'culprit'; ids: number[] }
  | {
      type: 'repository' | 'scheduler' | 'reporter' | 'lock' | 'worker' | 'missing' | 'builder';
      name: string;
    }
  | { type: 'change' | 'buildset' | 'request' | 'build' | 'step' | 'log'; id: number };

export type Announce = (notice: Notice) => void;
