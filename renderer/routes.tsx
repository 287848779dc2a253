import { Compass } from 'lucide-react';
import type { ReactNode } from 'react';
import { Route, Switch } from 'wouter';
import { AboutScreen } from './about/about-screen.tsx';
import { decodeName } from './api/paths.ts';
import { BuildScreen } from './build/build-screen.tsx';
import { BuilderScreen } from './builders/builder-screen.tsx';
import { BuildersScreen } from './builders/builders-screen.tsx';
import { BuildsetScreen } from './buildset/buildset-screen.tsx';
import { ChangeScreen } from './changes/change-screen.tsx';
import { ChangesScreen } from './changes/changes-screen.tsx';
import { CommitScreen } from './commit/commit-screen.tsx';
import { LocksScreen } from './locks/locks-screen.tsx';
import { ProblemScreen } from './problems/problem-screen.tsx';
import { ProblemsScreen } from './problems/problems-screen.tsx';
import { TestScreen } from './problems/test-screen.tsx';
import { HomeScreen } from './projects/home-screen.tsx';
import { ProjectsScreen } from './projects/projects-screen.tsx';
import { RepositoryScreen } from './projects/repository-screen.tsx';
import { QueueScreen } from './queue/queue-screen.tsx';
import { ReportersScreen } from './reporters/reporters-screen.tsx';
import { SchedulersScreen } from './schedulers/schedulers-screen.tsx';
import { SettingsScreen } from './settings/settings-screen.tsx';
import { TryScreen } from './try/try-screen.tsx';
import { lazily } from './ui/lazily.tsx';
import { Placeholder } from './ui/placeholder.tsx';
import { Screen } from './ui/screen.tsx';
import { AuditScreen } from './users/audit-screen.tsx';
import { Guarded } from './users/guarded.tsx';
import { UsersScreen } from './users/users-screen.tsx';
import { WelcomeGate } from './welcome/welcome-gate.tsx';
import { WorkerScreen } from './workers/worker-screen.tsx';
import { WorkersScreen } from './workers/workers-screen.tsx';

const AddProjectScreen = lazily(() => import('./welcome/add-project-screen.tsx'));
const ConfigureScreen = lazily(() => import('./configure/configure-screen.tsx'));
const ImportScreen = lazily(() => import('./import/import-screen.tsx'));
const TrendsScreen = lazily(() => import('./trends/trends-screen.tsx'));

export function Routes(): ReactNode {
  return (
    <Switch>
      <Route path="/">
        <WelcomeGate>
          <HomeScreen />
        </WelcomeGate>
      </Route>
      <Route path="/projects" component={ProjectsScreen} />
      <Route path="/repositories/:name">
        {({ name }) => <RepositoryScreen key={name} name={decodeName(name)} />}
      </Route>
      <Route path="/repositories/:name/commits/:revision">
        {({ name, revision }) => (
          <CommitScreen
            key={`${name}/${revision}`}
            repository={decodeName(name)}
            revision={decodeName(revision)}
          />
        )}
      </Route>
      <Route path="/builders">
        <WelcomeGate>
          <BuildersScreen />
        </WelcomeGate>
      </Route>
      <Route path="/builders/:name">
        {({ name }) => <BuilderScreen key={name} name={decodeName(name)} />}
      </Route>
      <Route path="/builders/:name/trends">
        {({ name }) => <TrendsScreen key={name} builder={decodeName(name)} />}
      </Route>
      <Route path="/builders/:name/builds/:number">
        {({ name, number }) => (
          <BuildScreen key={`${name}/${number}`} builder={decodeName(name)} number={Number(number)} />
        )}
      </Route>
      <Route path="/builders/:name/test-history">
        {({ name }) => <TestScreen builder={decodeName(name)} />}
      </Route>
      <Route path="/problems" component={ProblemsScreen} />
      <Route path="/problems/:id">{({ id }) => <ProblemScreen key={id} id={Number(id)} />}</Route>
      <Route path="/buildsets/:id">{({ id }) => <BuildsetScreen key={id} id={Number(id)} />}</Route>
      <Route path="/try">
        <Guarded needs="force">
          <TryScreen />
        </Guarded>
      </Route>
      <Route path="/changes" component={ChangesScreen} />
      <Route path="/changes/:id">{({ id }) => <ChangeScreen key={id} id={Number(id)} />}</Route>
      <Route path="/queue" component={QueueScreen} />
      <Route path="/locks" component={LocksScreen} />
      <Route path="/schedulers" component={SchedulersScreen} />
      <Route path="/reporters" component={ReportersScreen} />
      <Route path="/workers" component={WorkersScreen} />
      <Route path="/workers/:name">{({ name }) => <WorkerScreen key={name} name={decodeName(name)} />}</Route>
      <Route path="/settings" component={SettingsScreen} />
      <Route path="/about" component={AboutScreen} />
      <Route path="/settings/users">
        <Guarded needs="admin">
          <UsersScreen />
        </Guarded>
      </Route>
      <Route path="/settings/audit">
        <Guarded needs="admin">
          <AuditScreen />
        </Guarded>
      </Route>
      <Route path="/add-project">
        <Guarded needs="admin">
          <AddProjectScreen />
        </Guarded>
      </Route>
      <Route path="/import">
        <Guarded needs="admin">
          <ImportScreen />
        </Guarded>
      </Route>
      <Route path="/configure/:page?/:action?/:name?">
        {(place) => (
          <Guarded needs="admin">
            <ConfigureScreen {...place} />
          </Guarded>
        )}
      </Route>
      <Route>
        <Screen title="Not found">
          <Placeholder icon={Compass} title="There is no such page">
            Check the address, or choose a screen in the sidebar.
          </Placeholder>
        </Screen>
      </Route>
    </Switch>
  );
}
