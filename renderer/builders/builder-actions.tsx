import { Pencil } from 'lucide-react';
import type { ReactNode } from 'react';
import type { BuilderView } from '../../main/model/views/builds/builder.ts';
import { call } from '../api/http.ts';
import { ForceButton, ForceOptionsButton } from '../commands/force-buttons.tsx';
import { PauseButton } from '../commands/pause-button.tsx';
import { entryPath } from '../configure/paths.ts';
import { Button, ButtonRow } from '../ui/button.tsx';
import { navigate } from '../ui/navigate.ts';
import { Only } from '../users/me.tsx';
import { BadgeButton } from './badge-button.tsx';
import { isFromRepository } from './builder-definition.tsx';

export function BuilderActions({
  builder: { name, group, paused },
  compact = false,
}: {
  builder: BuilderView;
  compact?: boolean;
}): ReactNode {
  return (
    <ButtonRow>
      {!compact && <BadgeButton builder={name} />}
      {!compact && !isFromRepository(name) && (
        <Only needs="admin">
          <Button
            icon={Pencil}
            label={`Edit ${name}`}
            onClick={() => navigate(entryPath({ section: 'builders', name: group ?? name }))}
          >
            Edit
          </Button>
        </Only>
      )}
      <PauseButton
        run={(verb) => call(`POST /builders/:name/${verb}`, { params: { name } })}
        name={name}
        paused={paused}
        compact={compact}
      />
      <ForceOptionsButton builder={name} compact={compact} />
      <ForceButton builder={name} variant={compact ? 'secondary' : 'primary'}>
        Force
      </ForceButton>
    </ButtonRow>
  );
}
