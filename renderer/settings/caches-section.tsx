import { useQuery } from '@tanstack/react-query';
import { Trash2 } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import type { CacheView } from '../../main/model/views/builds/cache.ts';
import { call } from '../api/http.ts';
import { resource } from '../api/queries.ts';
import { CommandButton } from '../commands/command-button.tsx';
import { ConfirmButton } from '../commands/confirm-button.tsx';
import { formatBytes, plural } from '../format/text.ts';
import { Badge } from '../ui/badge.tsx';
import { Button } from '../ui/button.tsx';
import { Loaded } from '../ui/loaded.tsx';
import { Code } from '../ui/text.tsx';
import { RelativeTime } from '../ui/time.tsx';
import { showToast } from '../ui/toasts.tsx';
import { Section, Setting } from './section.tsx';

const FIRST_SHOWN = 10;
const MOST_SHOWN = 1000;
/** The list is polled, since the master sends no event for a cache. */
const REFRESH_MS = 5000;

const LEVELS: Record<CacheView['level'], string> = {
  default: 'for all builds',
  branch: 'for other branches',
  untrusted: 'for untrusted builds',
};

export function CachesSection(): ReactNode {
  const [limit, setLimit] = useState(FIRST_SHOWN);
  const query = useQuery({
    ...resource(['caches'], 'GET /caches', { query: { limit } }),
    placeholderData: (previous) => previous,
    refetchInterval: REFRESH_MS,
  });

  function onCleared({ count, size }: { count: number; size: number }): void {
    showToast({ status: 'success', text: `Deleted ${plural(count, 'cache')}, ${formatBytes(size)}.` });
    void query.refetch();
  }

  return (
    <Section title="Caches">
      <Loaded query={query}>
        {({ items, next, total, maxSize }) =>
          total.count === 0 ? (
            <p className="px-4 py-2.5 text-muted">
              There are no caches. A step saves one if it has the option <Code>cache</Code>.
            </p>
          ) : (
            <>
              <Setting
                name={`${plural(total.count, 'cache')}, ${formatBytes(total.size)}`}
                detail={`Past ${formatBytes(maxSize)}, the least recently used are deleted. A step whose cache is gone runs again.`}
              >
                <ConfirmButton
                  needs="force"
                  icon={Trash2}
                  question={`Delete ${plural(total.count, 'cache')}, ${formatBytes(total.size)}?`}
                  consequence="Each step that had one runs in full at its next build."
                  confirm="Delete"
                  run={() => call('DELETE /caches').then(onCleared)}
                >
                  Clear all
                </ConfirmButton>
              </Setting>
              <ul aria-label="Caches, newest first" className="divide-y">
                {items.map((cache) => (
                  <li key={cache.id}>
                    <Setting name={cache.paths.join(', ')} detail={<Details cache={cache} />}>
                      <Badge>{LEVELS[cache.level]}</Badge>
                      <CommandButton
                        needs="force"
                        label={`Clear the cache of ${cache.build.builder} #${cache.build.number}, step ${cache.step}`}
                        run={() => call('DELETE /caches/:id', { params: { id: cache.id } })}
                        onDone={onCleared}
                      >
                        Clear
                      </CommandButton>
                    </Setting>
                  </li>
                ))}
              </ul>
              {next !== null && limit < MOST_SHOWN && (
                <div className="px-4 py-2.5">
                  <Button onClick={() => setLimit(limit * 10)}>Show more</Button>
                </div>
              )}
            </>
          )
        }
      </Loaded>
    </Section>
  );
}

function Details({ cache: { build, step, size, files, hits, usedAt } }: { cache: CacheView }): ReactNode {
  return (
    <>
      {build.builder} #{build.number}, step {step} · {formatBytes(size)} in {plural(files, 'file')} ·{' '}
      {hits === 0 ? 'saved' : `${plural(hits, 'hit')}, last used`} <RelativeTime time={usedAt} />
    </>
  );
}
