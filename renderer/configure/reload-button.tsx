import type { ReactNode } from 'react';
import { call } from '../api/http.ts';
import { useFarm } from '../api/queries.ts';
import { CommandButton } from '../commands/command-button.tsx';
import { ConfirmButton } from '../commands/confirm-button.tsx';
import type { ButtonProps } from '../ui/button.tsx';

interface ReloadButtonProps extends Pick<ButtonProps, 'children' | 'icon' | 'label'> {
  onDone?: () => void;
}

/** Applies farm.yaml as it is on disk. It asks first if the file is empty, which takes the whole farm away. */
export function ReloadButton({ onDone, ...button }: ReloadButtonProps): ReactNode {
  const isEmpty = useFarm().data?.pendingConfig?.appliesAt === null;
  const reload = (): Promise<void> => call('POST /config/reload').then(() => onDone?.());
  if (!isEmpty) return <CommandButton {...button} run={reload} />;
  return (
    <ConfirmButton
      {...button}
      question="Apply an empty farm.yaml?"
      consequence="Every builder, worker and scheduler is removed, and queued requests are cancelled. Past builds are kept, and the history has the earlier file."
      confirm="Remove everything"
      run={reload}
    />
  );
}
