import { useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { apiUrl } from '../api/http.ts';
import { resource } from '../api/queries.ts';
import { FileDiffs } from '../diff/file-diffs.tsx';
import { Loaded } from '../ui/loaded.tsx';

/** The diff that a try built. */
export function TriedWork({ id }: { id: number }): ReactNode {
  const params = { id };
  const query = useQuery(resource(['patch'], 'GET /buildsets/:id/diff', { params }));
  return (
    <section aria-label="Changes" className="flex flex-col gap-2 px-5 pb-5">
      <div className="flex items-baseline justify-between">
        <h2 className="text-sm font-medium">Changes</h2>
        <a
          href={apiUrl('GET /buildsets/:id/patch', { params })}
          download={`try-${id}.patch`}
          className="text-sm text-link underline"
        >
          Save the patch
        </a>
      </div>
      <Loaded query={query}>
        {({ diff, truncated }) => (
          <>
            {diff !== '' && (
              <div role="group" aria-label="Diff" tabIndex={0} className="overflow-x-auto rounded-lg border">
                <div className="w-max min-w-full">
                  <FileDiffs diff={diff} />
                </div>
              </div>
            )}
            <p className="text-muted empty:hidden">
              {truncated
                ? 'The rest is too large to show.'
                : diff === '' && 'This try changes no file. It builds its base as it is.'}
            </p>
          </>
        )}
      </Loaded>
    </section>
  );
}
