import { useMutation } from '@tanstack/react-query';
import { Bell, BellOff } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import type { TestName } from '../../main/model/findings.ts';
import type { MuteView } from '../../main/model/views/results/problem.ts';
import { call } from '../api/http.ts';
import { CommandButton } from '../commands/command-button.tsx';
import { formatDay } from '../format/time.ts';
import { Button } from '../ui/button.tsx';
import { Dialog } from '../ui/dialog.tsx';
import { Field, type FieldReader, Form, Tick } from '../ui/form.tsx';
import { useNow } from '../ui/time.tsx';
import { useMay } from '../users/me.tsx';

const USUAL_DAYS = 14;

interface MuteProps {
  builder: string;
  test: TestName;
}

export function MuteButton({ mute, ...props }: MuteProps & { mute: MuteView | null }): ReactNode {
  const [isAsking, setAsking] = useState(false);
  if (!useMay()('force')) return null;
  if (mute) return <UnmuteButton mute={mute} />;
  return (
    <>
      <Button icon={BellOff} onClick={() => setAsking(true)}>
        Mute
      </Button>
      {isAsking && <MuteDialog {...props} onClose={() => setAsking(false)} />}
    </>
  );
}

export function UnmuteButton({ mute: { id, name } }: { mute: MuteView }): ReactNode {
  return (
    <CommandButton
      needs="force"
      icon={Bell}
      label={`Unmute ${name}`}
      run={() => call('DELETE /mutes/:id', { params: { id } })}
    >
      Unmute
    </CommandButton>
  );
}

export function muteInWords({ owner, until, reason }: MuteView): string {
  return `By ${owner}, until ${formatDay(Date.parse(until))}: ${reason}`;
}

function MuteDialog({ builder, test, onClose }: MuteProps & { onClose: () => void }): ReactNode {
  const today = useNow((now) => dateAfter(now, 0));
  const usualEnd = useNow((now) => dateAfter(now, USUAL_DAYS));
  const mute = useMutation({
    mutationFn: (field: FieldReader) =>
      call('POST /mutes', {
        body: {
          suite: test.suite,
          name: test.name,
          builder: field('everywhere') ? null : builder,
          reason: field('reason') ?? '',
          until: new Date(`${field('until') ?? ''}T23:59:59`).toISOString(),
        },
      }),
    onSuccess: onClose,
  });
  return (
    <Dialog title={`Mute ${test.name}`} onClose={onClose}>
      <Form
        submit="Mute"
        busy={mute.isPending}
        error={mute.error?.message}
        onSubmit={mute.mutate}
        onCancel={onClose}
      >
        <p className="text-muted">It will still run and be shown, but will not fail a build.</p>
        <Field name="reason" label="Reason" required autoFocus />
        <Field name="until" label="Until" type="date" required min={today} defaultValue={usualEnd} />
        <Tick name="everywhere" label="On every builder" hint={`Otherwise only on ${builder}`} />
      </Form>
    </Dialog>
  );
}

/** A date some days ahead, in local time, as a date field takes it. */
function dateAfter(now: number, days: number): string {
  const date = new Date(now);
  return new Date(Date.UTC(date.getFullYear(), date.getMonth(), date.getDate() + days))
    .toISOString()
    .slice(0, 10);
}
