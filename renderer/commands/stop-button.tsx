import { CircleStop } from 'lucide-react';
import type { ReactNode } from 'react';
import type { BuildReference } from '../../main/model/views/fields.ts';
import { call } from '../api/http.ts';
import { BRIEF_CHANGES, buildParams } from '../api/paths.ts';
import { buildName } from '../format/text.ts';
import type { ButtonProps } from '../ui/button.tsx';
import { CommandButton } from './command-button.tsx';

export function StopButton({
  build,
  variant,
}: { build: BuildReference } & Pick<ButtonProps, 'variant'>): ReactNode {
  return (
    <CommandButton
      needs="force"
      run={() =>
        call('POST /builders/:name/builds/:number/stop', { params: buildParams(build), query: BRIEF_CHANGES })
      }
      icon={CircleStop}
      label={`Stop ${buildName(build)}`}
      variant={variant}
    >
      Stop
    </CommandButton>
  );
}
