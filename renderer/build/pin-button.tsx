import { useQueryClient } from '@tanstack/react-query';
import { Pin, PinOff } from 'lucide-react';
import type { ReactNode } from 'react';
import type { BuildDetail } from '../../main/model/views/builds/build.ts';
import { call } from '../api/http.ts';
import { BRIEF_CHANGES, buildParams, buildPath } from '../api/paths.ts';
import type { Key } from '../api/queries.ts';
import { CommandButton } from '../commands/command-button.tsx';

export function PinButton({ build }: { build: BuildDetail }): ReactNode {
  const client = useQueryClient();
  const path = buildPath(build);
  const verb = build.pinned ? 'Unpin' : 'Pin';
  return (
    <CommandButton
      needs="force"
      run={() =>
        call(`POST /builders/:name/builds/:number/${build.pinned ? 'unpin' : 'pin'}`, {
          params: buildParams(build),
          query: BRIEF_CHANGES,
        })
      }
      icon={build.pinned ? PinOff : Pin}
      label={build.pinned ? 'Unpin, so that it may be deleted' : 'Pin, so that it is never deleted'}
      // The master sends no event when a build is pinned.
      onDone={() => void client.invalidateQueries({ queryKey: ['build', path] satisfies Key })}
    >
      {verb}
    </CommandButton>
  );
}
