import { useQuery } from '@tanstack/react-query';
import { Trash, UserPlus, Users } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import type { Role } from '../../main/model/roles.ts';
import type { UserView } from '../../main/model/views/farm/user.ts';
import { call } from '../api/http.ts';
import { resource } from '../api/queries.ts';
import { ConfirmButton } from '../commands/confirm-button.tsx';
import { ConfirmDialog } from '../commands/confirm-dialog.tsx';
import { plural } from '../format/text.ts';
import { Button, ButtonRow } from '../ui/button.tsx';
import { Dialog } from '../ui/dialog.tsx';
import { Field, type FieldReader, Form } from '../ui/form.tsx';
import { Loaded } from '../ui/loaded.tsx';
import { Placeholder } from '../ui/placeholder.tsx';
import { Screen } from '../ui/screen.tsx';
import { type Column, Table } from '../ui/table.tsx';
import { Line } from '../ui/text.tsx';
import { RelativeTime } from '../ui/time.tsx';
import { PasswordDialog } from './password-dialog.tsx';
import { useAccountChange } from './queries.ts';
import { RoleField, RoleSelect, toRole } from './role-field.tsx';
import { ROLE_NAMES, ROLE_RIGHTS } from './roles.ts';
import { TokensDialog } from './tokens-dialog.tsx';

const COLUMNS: Column<UserView>[] = [
  { heading: 'User', cell: ({ name }) => <Line text={name} className="font-medium" /> },
  { heading: 'Role', width: 'w-44', cell: (user) => <RoleChooser user={user} /> },
  { heading: 'Signs in by', cell: (user) => <Line text={waysOf(user)} className="text-muted" /> },
  {
    heading: 'Added',
    width: 'w-32',
    kind: 'optional',
    cell: (user) => <RelativeTime time={user.createdAt} />,
  },
  { heading: 'Actions', width: 'w-56', kind: 'actions', cell: (user) => <UserActions user={user} /> },
];

export function UsersScreen(): ReactNode {
  const [adding, setAdding] = useState(false);
  const users = useQuery({ ...resource(['users'], 'GET /users'), select: ({ items }) => items });
  return (
    <Screen
      title="Users"
      trail={[{ text: 'Settings', href: '/settings' }]}
      actions={
        <Button variant="primary" icon={UserPlus} onClick={() => setAdding(true)}>
          Add user
        </Button>
      }
    >
      <Loaded
        query={users}
        empty={
          <Placeholder icon={Users} title="Only the owner uses this farm">
            Add a user for each person, hook or tool. Other machines reach the master once “Web” in the
            configuration says where to listen.
          </Placeholder>
        }
      >
        {(rows) => <Table label="Users" columns={COLUMNS} rows={rows} keyOf={({ name }) => name} />}
      </Loaded>
      {adding && <AddUserDialog onClose={() => setAdding(false)} />}
    </Screen>
  );
}

function waysOf({ hasPassword, tokens }: UserView): string {
  const ways = [hasPassword && 'Password', tokens.length > 0 && plural(tokens.length, 'token')];
  return ways.filter(Boolean).join(', ') || 'Nothing yet';
}

/** A change of role must be confirmed, since a single key on a closed menu already selects an option. */
function RoleChooser({ user: { name, role } }: { user: UserView }): ReactNode {
  const [wanted, setWanted] = useState<Role>();
  const change = useAccountChange((chosen: Role) =>
    call('POST /users/:name/role', { params: { name }, body: { role: chosen } }),
  );
  return (
    <>
      <RoleSelect
        aria-label={`Role of ${name}`}
        value={wanted ?? role}
        onChange={({ target }) => setWanted(toRole(target.value))}
      />
      {wanted && (
        <ConfirmDialog
          question={`Give ${name} the role “${ROLE_NAMES[wanted]}”?`}
          confirm="Change role"
          run={() => change.mutateAsync(wanted)}
          onClose={() => setWanted(undefined)}
        >
          <p className="text-muted">
            {ROLE_RIGHTS[wanted]} Their present role is “{ROLE_NAMES[role]}”.
          </p>
        </ConfirmDialog>
      )}
    </>
  );
}

function UserActions({ user: { name, role, tokens } }: { user: UserView }): ReactNode {
  const [open, setOpen] = useState<'password' | 'tokens'>();
  const close = (): void => setOpen(undefined);
  const remove = useAccountChange(() => call('DELETE /users/:name', { params: { name } }));
  return (
    <ButtonRow>
      <Button label={`Password of ${name}`} onClick={() => setOpen('password')}>
        Password
      </Button>
      <Button label={`Tokens of ${name}`} onClick={() => setOpen('tokens')}>
        Tokens
      </Button>
      <ConfirmButton
        variant="quiet"
        icon={Trash}
        label={`Remove ${name}`}
        question={`Remove ${name}?`}
        consequence="Their tokens and sessions end at once. Builds and the audit log keep their name."
        confirm="Remove"
        run={() => remove.mutateAsync(undefined)}
      />
      {open === 'password' && <PasswordDialog title={`Password of ${name}`} user={name} onClose={close} />}
      {open === 'tokens' && (
        <TokensDialog title={`Tokens of ${name}`} user={name} tokens={tokens} role={role} onClose={close} />
      )}
    </ButtonRow>
  );
}

function AddUserDialog({ onClose }: { onClose: () => void }): ReactNode {
  const add = useAccountChange((field: FieldReader) =>
    call('POST /users', {
      body: { name: field('name') ?? '', role: toRole(field('role')), password: field('password') },
    }).then(onClose),
  );
  return (
    <Dialog title="Add a user" onClose={onClose}>
      <Form
        submit="Add"
        busy={add.isPending}
        error={add.error?.message}
        onSubmit={add.mutate}
        onCancel={onClose}
      >
        <Field name="name" label="Name" required />
        <RoleField hint="Each includes those above it. An administrator can run commands on the master." />
        <Field
          name="password"
          label="Password"
          type="password"
          minLength={8}
          autoComplete="new-password"
          hint="At least 8 characters. Leave it empty for a hook or a tool, and give that a token."
        />
      </Form>
    </Dialog>
  );
}
