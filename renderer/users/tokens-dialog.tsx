import { Copy } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Role } from '../../main/model/roles.ts';
import type { TokenView } from '../../main/model/views/farm/user.ts';
import { call } from '../api/http.ts';
import { ConfirmButton } from '../commands/confirm-button.tsx';
import { Button, ButtonRow } from '../ui/button.tsx';
import { copy } from '../ui/clipboard.ts';
import { Dialog } from '../ui/dialog.tsx';
import { Field, type FieldReader, Form } from '../ui/form.tsx';
import { Line } from '../ui/text.tsx';
import { RelativeTime } from '../ui/time.tsx';
import { useAccountChange } from './queries.ts';
import { RoleField, toRole } from './role-field.tsx';
import { ROLE_NAMES } from './roles.ts';

interface TokensProps {
  title: string;
  /** The user whose tokens these are. By default it is the signed-in user. */
  user?: string;
  tokens: TokenView[];
  /** The user's role, which no token may exceed. */
  role: Role;
  onClose: () => void;
}

export function TokensDialog({ title, user, tokens, role, onClose }: TokensProps): ReactNode {
  const make = useAccountChange((field: FieldReader) => {
    const body = { label: field('label') ?? '', role: toRole(field('role')) };
    return user === undefined
      ? call('POST /me/tokens', { body })
      : call('POST /users/:name/tokens', { params: { name: user }, body });
  });
  return (
    <Dialog title={title} onClose={onClose}>
      {tokens.length > 0 && (
        <ul
          aria-label="Tokens"
          className="mb-4 max-h-64 divide-y overflow-y-auto rounded-lg border bg-raised"
        >
          {tokens.map((token) => (
            <TokenItem key={token.id} user={user} token={token} />
          ))}
        </ul>
      )}
      {make.data ? (
        <NewToken token={make.data.token} onClose={onClose} />
      ) : (
        <Form
          submit="Make a token"
          busy={make.isPending}
          error={make.error?.message}
          onSubmit={make.mutate}
          onCancel={onClose}
        >
          <div className="grid grid-cols-2 gap-3">
            <Field name="label" label="What it is for" placeholder="Laptop, commit hook" required />
            <RoleField most={role} defaultValue={role} />
          </div>
        </Form>
      )}
    </Dialog>
  );
}

function TokenItem({
  user,
  token: { id, label, role, usedAt },
}: {
  user?: string;
  token: TokenView;
}): ReactNode {
  const revoke = useAccountChange(() =>
    user === undefined
      ? call('DELETE /me/tokens/:id', { params: { id } })
      : call('DELETE /users/:name/tokens/:id', { params: { name: user, id } }),
  );
  return (
    <li className="flex items-center gap-3 px-3 py-2">
      <div className="min-w-0 flex-1">
        <Line text={label} className="font-medium" />
        <p className="text-sm text-muted">
          {ROLE_NAMES[role]} · {usedAt ? 'used ' : 'never used'}
          {usedAt && <RelativeTime time={usedAt} />}
        </p>
      </div>
      <ConfirmButton
        needs="view"
        label={`Revoke ${label}`}
        question={`Revoke “${label}”?`}
        consequence="Whatever uses it is cut off at once."
        confirm="Revoke"
        run={() => revoke.mutateAsync(undefined)}
      >
        Revoke
      </ConfirmButton>
    </li>
  );
}

function NewToken({ token, onClose }: { token: string; onClose: () => void }): ReactNode {
  return (
    <div className="flex flex-col gap-3">
      <p className="text-muted">Copy the new token now. It is not shown again.</p>
      <output
        aria-label="New token"
        className="rounded-md border bg-sunken px-2.5 py-2 font-mono text-sm break-all select-all"
      >
        {token}
      </output>
      <ButtonRow>
        <Button autoFocus icon={Copy} onClick={() => void copy('the token', token)}>
          Copy
        </Button>
        <Button variant="primary" onClick={onClose}>
          Done
        </Button>
      </ButtonRow>
    </div>
  );
}
