import { useMutation } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import type { Role } from '../../main/model/roles.ts';
import { Button, type ButtonProps } from '../ui/button.tsx';
import { showFailure } from '../ui/toasts.tsx';
import { useMay } from '../users/me.tsx';

interface CommandButtonProps<Answer> extends Omit<ButtonProps, 'busy' | 'onClick' | 'type'> {
  run: () => Promise<Answer>;
  /** The role that a user needs to see the button. The default is `admin`. */
  needs?: Role;
  /** Called even if the command's own events have taken the button off the screen by then. */
  onDone?: (answer: Answer) => void;
}

/** A button that calls the API. The effect arrives as events, and an error is shown as a toast. */
export function CommandButton<Answer>({
  run,
  needs = 'admin',
  onDone,
  ...button
}: CommandButtonProps<Answer>): ReactNode {
  const command = useMutation({
    mutationFn: run,
    onSuccess: (answer) => onDone?.(answer),
    onError: showFailure,
  });
  if (!useMay()(needs)) return null;
  return <Button {...button} busy={command.isPending} onClick={() => command.mutate()} />;
}
