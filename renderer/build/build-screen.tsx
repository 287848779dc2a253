import { RotateCw } from 'lucide-react';
import type { ReactNode } from 'react';
import type { BuildDetail } from '../../main/model/views/builds/build.ts';
import type { BuildReference } from '../../main/model/views/fields.ts';
import { call } from '../api/http.ts';
import { buildParams, buildsetPath, namedPath } from '../api/paths.ts';
import { useBuild } from '../api/queries.ts';
import { CommandButton } from '../commands/command-button.tsx';
import { StopButton } from '../commands/stop-button.tsx';
import { openSubmission } from '../commands/submission.ts';
import { buildName } from '../format/text.ts';
import { TextLink } from '../ui/links.tsx';
import { Loaded } from '../ui/loaded.tsx';
import { Screen } from '../ui/screen.tsx';
import { buildStatus, StatusBadge } from '../ui/status.tsx';
import { Only } from '../users/me.tsx';
import { BuildFacts } from './build-facts.tsx';
import { BuildTabs } from './build-tabs.tsx';
import { ExplanationCard } from './explanation-card.tsx';
import { PinButton } from './pin-button.tsx';
import { ShellButton } from './shell-button.tsx';

export function BuildScreen(reference: BuildReference): ReactNode {
  const query = useBuild(reference);
  const build = query.data;
  return (
    <Screen
      title={buildName(reference)}
      trail={[
        build?.run
          ? { text: 'Try', href: '/try' }
          : { text: reference.builder, href: namedPath('builders', reference.builder) },
      ]}
      summary={
        <>
          <span role="status" aria-label="Result" className="flex">
            {build && <StatusBadge status={buildStatus(build)} />}
          </span>
          {build && <TextLink href={buildsetPath(build.buildset)}>Build set {build.buildset}</TextLink>}
        </>
      }
      actions={
        build && (
          <>
            <Only needs="admin">
              <ShellButton build={build} />
            </Only>
            <PinButton build={build} />
            <BuildAction build={build} />
          </>
        )
      }
    >
      <Loaded query={query}>
        {(loaded) => (
          <>
            <BuildFacts build={loaded} />
            {loaded.result && loaded.result !== 'cancelled' && !loaded.run && (
              <ExplanationCard build={reference} />
            )}
            <BuildTabs build={loaded} />
          </>
        )}
      </Loaded>
    </Screen>
  );
}

function BuildAction({ build }: { build: BuildDetail }): ReactNode {
  if (!build.result) return <StopButton build={build} />;
  if (build.bisect || build.run) return null;
  return (
    <CommandButton
      needs="force"
      run={() => call('POST /builders/:name/builds/:number/rebuild', { params: buildParams(build) })}
      icon={RotateCw}
      onDone={openSubmission}
    >
      Rebuild
    </CommandButton>
  );
}
