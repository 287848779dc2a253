import type { Logger } from 'pino';
import type { Configuration } from '../sdk/catalog.ts';
import type { Repository } from '../sdk/repository.ts';
import type { Store } from '../store/store.ts';

type Table =
  | ('artifacts' | 'builds' | 'buildsets' | 'changes' | 'definitions' | 'inputKeys' | 'patches')
  | ('refs' | 'requests' | 'settings' | 'steps');

export interface ReuseDeps {
  readonly store: Pick<Store, Table | 'replayable'>;
  readonly log: Logger;
  /** Whether a type of step is the farm's own, rather than a plugin's. */
  readonly isBuiltIn: (stepType: string) => boolean;
  configuration(): Configuration;
  repositories(): ReadonlyMap<string, Repository>;
}
