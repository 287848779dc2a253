import { Play, SlidersHorizontal } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { call } from '../api/http.ts';
import { useList } from '../api/queries.ts';
import { Button, type ButtonProps } from '../ui/button.tsx';
import { useMay } from '../users/me.tsx';
import { CommandButton } from './command-button.tsx';
import { ForceDialog } from './force-dialog.tsx';
import { announceSubmission } from './submission.ts';

/** Forces at one click, unless the builder has a parameter with no default, or is a job whose workflow has inputs. */
export function ForceButton({
  builder,
  ...look
}: { builder: string } & Pick<ButtonProps, 'variant' | 'children'>): ReactNode {
  const [open, setOpen] = useState(false);
  const { parameters = [], workflow } = useList('builders').data?.find(({ name }) => name === builder) ?? {};
  if (!useMay()('force')) return null;
  if (parameters.some((parameter) => workflow || parameter.default === null)) {
    return (
      <>
        <Button {...look} icon={Play} label={`Force ${builder}`} onClick={() => setOpen(true)} />
        {open && <ForceDialog builder={builder} onClose={() => setOpen(false)} />}
      </>
    );
  }
  return (
    <CommandButton
      needs="force"
      {...look}
      icon={Play}
      label={`Force ${builder}`}
      run={() => call('POST /builders/:name/force', { params: { name: builder } })}
      onDone={(submission) => announceSubmission(builder, submission)}
    />
  );
}

export function ForceOptionsButton({ builder, compact }: { builder: string; compact: boolean }): ReactNode {
  const [open, setOpen] = useState(false);
  if (!useMay()('force')) return null;
  return (
    <>
      <Button
        variant={compact ? 'quiet' : 'secondary'}
        icon={SlidersHorizontal}
        label={`Custom build of ${builder}`}
        onClick={() => setOpen(true)}
      >
        {!compact && 'Custom build'}
      </Button>
      {open && <ForceDialog builder={builder} onClose={() => setOpen(false)} />}
    </>
  );
}
