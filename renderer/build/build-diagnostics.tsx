import { Info } from 'lucide-react';
import type { ReactNode } from 'react';
import { Link } from 'wouter';
import type { BuildDetail } from '../../main/model/views/builds/build.ts';
import type { DiagnosticView } from '../../main/model/views/results/findings.ts';
import { Loaded, LoadMore } from '../ui/loaded.tsx';
import { StatusIcon } from '../ui/status.tsx';
import { findingPath } from './place.ts';
import { useDiagnostics } from './queries.ts';

export function BuildDiagnostics({ build }: { build: BuildDetail }): ReactNode {
  const query = useDiagnostics(build);
  return (
    <>
      <Loaded query={query}>
        {(diagnostics) => (
          <ul aria-label="Errors and warnings">
            {diagnostics.map((diagnostic, index) => (
              <li key={index} className="border-b">
                <Diagnostic href={findingPath(build, diagnostic)} diagnostic={diagnostic} />
              </li>
            ))}
          </ul>
        )}
      </Loaded>
      <LoadMore query={query}>Show more</LoadMore>
    </>
  );
}

function Diagnostic({ href, diagnostic }: { href: string; diagnostic: DiagnosticView }): ReactNode {
  const { severity, message, file, line, column, step, row } = diagnostic;
  return (
    <Link href={href} className="flex gap-2.5 px-5 py-2 hover:bg-sunken">
      <span className="mt-0.75">
        {severity === 'notice' ? (
          <Info size={14} strokeWidth={2.25} className="text-link" />
        ) : (
          <StatusIcon status={severity === 'error' ? 'failure' : 'warnings'} />
        )}
        <span className="sr-only">{severity}</span>
      </span>
      <span className="min-w-0 flex-1 break-words">
        <span className="line-clamp-4 whitespace-pre-wrap">{message}</span>
        {file && <code className="text-sm text-muted">{[file, line, column].filter(Boolean).join(':')}</code>}
      </span>
      <span className="max-w-48 shrink-0 truncate text-sm text-link tabular-nums">
        {step}
        {row !== null && `, line ${(row + 1).toLocaleString('en')}`}
      </span>
    </Link>
  );
}
