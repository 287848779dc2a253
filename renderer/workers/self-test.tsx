import { useMutation, useQuery } from '@tanstack/react-query';
import { Copy, Stethoscope } from 'lucide-react';
import type { ReactNode } from 'react';
import type { CheckView, SelfTestView } from '../../main/model/views/workers/self-test.ts';
import { call } from '../api/http.ts';
import { resource } from '../api/queries.ts';
import { Button, ButtonRow } from '../ui/button.tsx';
import { copy } from '../ui/clipboard.ts';
import { Dialog } from '../ui/dialog.tsx';
import { type Status, StatusIcon } from '../ui/status.tsx';
import { ErrorText } from '../ui/text.tsx';
import { showFailure } from '../ui/toasts.tsx';
import { useMay } from '../users/me.tsx';

const ASK_EVERY_MS = 300;

const STATUSES: Record<CheckView['state'], Status> = {
  pending: 'pending',
  running: 'running',
  passed: 'success',
  failed: 'failure',
  skipped: 'skipped',
};

export function SelfTestButton({ name }: { name: string }): ReactNode {
  const start = useMutation({
    mutationFn: () => call('POST /workers/:name/self-test', { params: { name } }),
    onError: showFailure,
  });
  if (!useMay()('admin')) return null;
  return (
    <>
      <Button icon={Stethoscope} busy={start.isPending} onClick={() => start.mutate()}>
        Self-test
      </Button>
      {start.data && (
        <Dialog title={`Self-test of ${name}`} isWide onClose={start.reset}>
          <Report name={name} first={start.data} onClose={start.reset} />
        </Dialog>
      )}
    </>
  );
}

function Report({
  name,
  first,
  onClose,
}: {
  name: string;
  first: SelfTestView;
  onClose: () => void;
}): ReactNode {
  const { data: report = first, error } = useQuery({
    ...resource(['machine', first.startedAt], 'GET /workers/:name/self-test', { params: { name } }),
    refetchInterval: ({ state }) => !state.error && (state.data ?? first).state === 'running' && ASK_EVERY_MS,
  });
  const isRunning = report.state === 'running';
  return (
    <div className="flex flex-col gap-3">
      <div
        role="group"
        aria-label="Report"
        tabIndex={0}
        className="flex max-h-[calc(100dvh-12rem)] gap-5 overflow-y-auto"
      >
        <ul aria-label="Checks" className="min-w-0 flex-1">
          {report.checks.map((check) => (
            <Check key={check.name} check={check} />
          ))}
        </ul>
        <dl className="flex w-56 shrink-0 flex-col gap-2 self-start rounded-lg border bg-sunken p-3 text-sm">
          {report.facts.map((fact) => (
            <div key={fact.name}>
              <dt className="text-xs text-muted">{fact.name}</dt>
              <dd className="break-words">{fact.value}</dd>
            </div>
          ))}
        </dl>
      </div>
      {error && <ErrorText>{error.message}</ErrorText>}
      <div className="flex items-center justify-between gap-3">
        <p role="status" className="flex items-center gap-2 font-medium">
          <StatusIcon status={STATUSES[report.state]} />
          {isRunning ? 'Testing. Builds are not disturbed.' : report.summary}
        </p>
        <ButtonRow>
          <Button autoFocus onClick={onClose}>
            Close
          </Button>
          {!isRunning && (
            <Button variant="primary" icon={Copy} onClick={() => void copy('the report', report.text)}>
              Copy report
            </Button>
          )}
        </ButtonRow>
      </div>
    </div>
  );
}

function Check({ check: { name, state, ms, note, expected, seen } }: { check: CheckView }): ReactNode {
  return (
    <li className="py-1 not-last:border-b">
      <div className="flex items-center gap-2">
        <StatusIcon status={STATUSES[state]} />
        <span className="flex-1 first-letter:uppercase">{name}</span>
        <span className="text-sm text-muted">{state}</span>
        <span className="w-14 text-right text-sm text-muted tabular-nums">
          {ms !== null && `${(ms / 1000).toFixed(2)} s`}
        </span>
      </div>
      {note && <p className="pl-5.5 text-sm break-words text-muted">{note}</p>}
      {state === 'failed' && (
        <dl className="grid grid-cols-[auto_minmax(0,1fr)] gap-x-3 pl-5.5 text-sm break-words">
          <dt className="text-muted">Expected</dt>
          <dd>{expected}</dd>
          <dt className="text-muted">Seen</dt>
          <dd>{seen}</dd>
        </dl>
      )}
    </li>
  );
}
