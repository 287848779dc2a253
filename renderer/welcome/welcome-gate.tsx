import { Hammer } from 'lucide-react';
import type { ReactNode } from 'react';
import { namedPath } from '../api/paths.ts';
import { useFarm, useList } from '../api/queries.ts';
import { TextLink } from '../ui/links.tsx';
import { Placeholder } from '../ui/placeholder.tsx';
import { Screen } from '../ui/screen.tsx';
import { Code } from '../ui/text.tsx';
import { useMay } from '../users/me.tsx';
import { WelcomeScreen } from './welcome-screen.tsx';

/** Shows the welcome screen in place of its children until the farm has a builder. */
export function WelcomeGate({ children }: { children: ReactNode }): ReactNode {
  const farm = useFarm().data;
  const builders = useList('builders').data;
  const withPipeline = useList('repositories').data?.find(({ hasPipeline }) => hasPipeline);
  const isAdmin = useMay()('admin');
  if (!farm || builders?.length !== 0) return children;
  if (withPipeline) {
    return (
      <Screen title="No builders">
        <Placeholder icon={Hammer} title="No pipeline has been read yet">
          Builders appear once a commit of{' '}
          <TextLink href={namedPath('repositories', withPipeline.name)}>{withPipeline.name}</TextLink> has a{' '}
          <Code>.headrace.yaml</Code> without errors.
        </Placeholder>
      </Screen>
    );
  }
  if (!isAdmin) {
    return (
      <Screen title="No builders">
        <Placeholder icon={Hammer} title="Nothing is built here yet">
          Builders appear once an administrator has added a project.
        </Placeholder>
      </Screen>
    );
  }
  if (farm.configErrors.length === 0) return <WelcomeScreen configFile={farm.configFile} />;

  return (
    <Screen title="No builders">
      <Placeholder icon={Hammer} title="Fix the configuration to begin">
        Builders appear as soon as <Code>{farm.configFile}</Code> is saved without errors.
      </Placeholder>
    </Screen>
  );
}
