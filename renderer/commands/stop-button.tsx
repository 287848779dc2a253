import { CircleStop } from 'lucide-react';
import type { ReactNode } from 'react';
import type { BuildReference } from '../../main/model/views/fields.ts';
import { buildPath, withBriefChanges } from '../api/paths.ts';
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
      path={withBriefChanges(`${buildPath(build)}/stop`)}
      icon={CircleStop}
      label={`Stop ${buildName(build)}`}
      variant={variant}
    >
      Stop
    </CommandButton>
  );
}
