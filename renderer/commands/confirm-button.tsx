import { useMutation } from '@tanstack/react-query';
import { useState, type ReactNode } from 'react';
import type { Role } from '../../main/model/roles.ts';
import { Button, type ButtonProps } from '../ui/button.tsx';
import { Dialog } from '../ui/dialog.tsx';
import { Form } from '../ui/form.tsx';
import { useMay } from '../users/me.tsx';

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
  const command = useMutation({ mutationFn: run, onSuccess: () => setAsking(false) });

  if (!useMay()(needs)) return null;

  function close(): void {
    setAsking(false);
    command.reset();
  }

  return (
    <>
      <Button {...button} onClick={() => setAsking(true)} />
      {asking && (
        <Dialog title={question} onClose={close}>
          <Form
            submit={confirm}
            busy={command.isPending}
            error={command.error?.message}
            onSubmit={() => command.mutate()}
            onCancel={close}
          >
            <p className="text-muted">{consequence}</p>
          </Form>
        </Dialog>
      )}
    </>
  );
}
