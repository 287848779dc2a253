import { useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { resource } from '../api/queries.ts';
import { Source } from '../ui/source.tsx';
import { Code, ErrorText } from '../ui/text.tsx';

/** Whether a repository's pipeline defines the builder. Only those have a slash in their names. */
export function isFromRepository(builder: string): boolean {
  return builder.includes('/');
}

/** A builder's entry in its repository's file, and the commit that it was read from. */
export function BuilderDefinition({ name }: { name: string }): ReactNode {
  const { data, error } = useQuery(
    resource(['repositories'], 'GET /builders/:name/definition', { params: { name } }),
  );
  if (!data && !error) return null;
  return (
    <section aria-label="Definition" className="shrink-0 border-b px-5 py-2.5">
      {error && <ErrorText>{`Its definition cannot be shown. ${error.message}`}</ErrorText>}
      {data && (
        <>
          <p className="flex flex-wrap items-center gap-x-1.5 text-sm text-muted">
            Defined in <Code>{`${data.file}:${data.line}`}</Code> at <Source {...data} />
            <span className="ml-auto">Each commit is built by its own copy of the file.</span>
          </p>
          <pre
            tabIndex={0}
            className="mt-2 max-h-52 overflow-auto rounded-md border bg-sunken px-3 py-2 text-sm"
          >
            {data.text}
          </pre>
        </>
      )}
    </section>
  );
}
