import { useMutation } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { Dialog } from '../ui/dialog.tsx';
import { Form } from '../ui/form.tsx';

interface ConfirmDialogProps {
  question: string;
  confirm: string;
  run: () => Promise<unknown>;
  /** Called when the command has succeeded, too. */
  onClose: () => void;
  /** What the command would do. */
  children: ReactNode;
}

/** Asks before it runs a command. */
export function ConfirmDialog({ question, confirm, run, onClose, children }: ConfirmDialogProps): ReactNode {
  const command = useMutation({ mutationFn: run, onSuccess: onClose });
  return (
    <Dialog title={question} onClose={onClose}>
      <Form
        submit={confirm}
        busy={command.isPending}
        error={command.error?.message}
        onSubmit={() => command.mutate()}
        onCancel={onClose}
      >
        {children}
      </Form>
    </Dialog>
  );
}
