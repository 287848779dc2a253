import { Lock } from 'lucide-react';
import type { ReactNode } from 'react';
import { useList } from '../api/queries.ts';
import { Loaded } from '../ui/loaded.tsx';
import { Placeholder } from '../ui/placeholder.tsx';
import { Screen } from '../ui/screen.tsx';
import { Code } from '../ui/text.tsx';
import { LockCard } from './lock-card.tsx';

export function LocksScreen(): ReactNode {
  return (
    <Screen title="Locks">
      <Loaded
        query={useList('locks')}
        empty={
          <Placeholder icon={Lock} title="No locks">
            To limit how many builds or steps use a database or a machine at once, add <Code>locks</Code> to
            farm.yaml.
          </Placeholder>
        }
      >
        {(locks) => (
          // The list can take the focus, since idle locks hold no link and keyboard users must still be able to scroll.
          <div role="group" aria-label="Locks" tabIndex={0} className="flex flex-col gap-4 p-5">
            {locks.map((lock) => (
              <LockCard key={lock.name} lock={lock} />
            ))}
          </div>
        )}
      </Loaded>
    </Screen>
  );
}
