import { useState, type ReactNode } from 'react';
import type { Role } from '../../main/model/roles.ts';
import { Button, type ButtonProps } from '../ui/button.tsx';
import { useMay } from '../users/me.tsx';
import { ConfirmDialog } from './confirm-dialog.tsx';

interface ConfirmButtonProps extends Omit<ButtonProps, 'busy' | 'onClick' | 'type'> {
  /** The role that a user needs to see the button. The default is `admin`. */
  needs?: Role;
  question: string;
  consequence: string;
  confirm: string;
  run: () => Promise<unknown>;
}

/** A button that asks first, for a command that cannot be undone. */
export function ConfirmButton({
  needs = 'admin',
  question,
  consequence,
  confirm,
  run,
  ...button
}: ConfirmButtonProps): ReactNode {
  const [asking, setAsking] = useState(false);
  if (!useMay()(needs)) return null;

  return (
    <>
      <Button {...button} onClick={() => setAsking(true)} />
      {asking && (
        <ConfirmDialog {...{ question, confirm, run }} onClose={() => setAsking(false)}>
          <p className="text-muted">{consequence}</p>
        </ConfirmDialog>
      )}
    </>
  );
}
