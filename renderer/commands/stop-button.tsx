import { CircleStop, OctagonX } from 'lucide-react';
import type { ReactNode } from 'react';
import type { BuildProgress } from '../../main/model/build-state.ts';
import type { BuildReference } from '../../main/model/views/fields.ts';
import { call } from '../api/http.ts';
import { BRIEF_CHANGES, buildParams } from '../api/paths.ts';
import { buildName } from '../format/text.ts';
import type { ButtonProps } from '../ui/button.tsx';
import { CommandButton } from './command-button.tsx';
import { ConfirmButton } from './confirm-button.tsx';

/** Stops a build. While it is stopping, offers to end its `alwaysRun` steps too. */
export function StopButton({
  build,
  variant,
}: { build: BuildReference & BuildProgress } & Pick<ButtonProps, 'variant'>): ReactNode {
  const name = buildName(build);
  const stop = (keepCleanUp: boolean) => () =>
    call('POST /builders/:name/builds/:number/stop', {
      params: buildParams(build),
      query: BRIEF_CHANGES,
      body: { keepCleanUp },
    });

  if (build.stopping) {
    return (
      <ConfirmButton
        needs="force"
        run={stop(false)}
        icon={OctagonX}
        label={`Stop clean-up of ${name}`}
        variant={variant}
        question={`Stop the clean-up of ${name}?`}
        consequence="The build is stopping, and ends once its clean-up steps have run. If you stop those too, whatever they were to remove or release is left as it is."
        confirm="Stop clean-up"
      >
        {variant !== 'quiet' && 'Stop clean-up'}
      </ConfirmButton>
    );
  }
  return (
    <CommandButton needs="force" run={stop(true)} icon={CircleStop} label={`Stop ${name}`} variant={variant}>
      Stop
    </CommandButton>
  );
}
