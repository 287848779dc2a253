import { Copy, Trash } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import type { ConfigEntry } from '../../main/model/views/farm/config.ts';
import { call } from '../api/http.ts';
import { ConfirmButton } from '../commands/confirm-button.tsx';
import { Button, ButtonRow } from '../ui/button.tsx';
import { Dialog } from '../ui/dialog.tsx';
import { TextLink } from '../ui/links.tsx';
import { navigate, navigateLater } from '../ui/navigate.ts';
import { entryLabel, entryPath, sectionPath } from './paths.ts';

const CONSEQUENCES: Record<string, string> = {
  builders: 'Its queued requests are cancelled, and its past builds are kept.',
  secrets: 'A stored value is erased, and cannot be brought back.',
};

export function EntryActions({
  entry,
  compact = false,
}: {
  entry: ConfigEntry;
  compact?: boolean;
}): ReactNode {
  const { section, name, version, usedBy } = entry;
  const [isExplaining, setIsExplaining] = useState(false);
  const variant = compact ? 'quiet' : 'secondary';
  const deletion = {
    variant,
    icon: Trash,
    label: `Delete ${name ?? ''}`,
    children: !compact && 'Delete',
  } as const;

  async function remove(): Promise<void> {
    const goToList = navigateLater(sectionPath(section));
    await call('POST /config/edits', { body: { section, name, replaces: { name, version } } });
    goToList();
  }

  return (
    <ButtonRow>
      <Button
        variant={variant}
        icon={Copy}
        label={`Duplicate ${name ?? ''}`}
        onClick={() => navigate(entryPath(entry, 'copy'))}
      >
        {!compact && 'Duplicate'}
      </Button>
      {usedBy.length > 0 ? (
        <Button {...deletion} onClick={() => setIsExplaining(true)} />
      ) : (
        <ConfirmButton
          {...deletion}
          question={`Delete ${name ?? ''}?`}
          consequence={`It is taken out of farm.yaml. ${CONSEQUENCES[section] ?? 'You can restore it from the history.'}`}
          confirm="Delete"
          run={remove}
        />
      )}
      {isExplaining && (
        <Dialog title={`${name ?? ''} is in use`} onClose={() => setIsExplaining(false)}>
          <p className="text-muted">Take it out of these first, or delete them:</p>
          <ul className="mt-2 mb-4 max-h-60 overflow-y-auto leading-7">
            {usedBy.map((user) => (
              <li key={entryPath(user)}>
                <TextLink href={entryPath(user)}>{entryLabel(user)}</TextLink>
              </li>
            ))}
          </ul>
          <ButtonRow>
            <Button onClick={() => setIsExplaining(false)}>Close</Button>
          </ButtonRow>
        </Dialog>
      )}
    </ButtonRow>
  );
}
