import { keepPreviousData, useQuery, type UseQueryResult } from '@tanstack/react-query';
import { GitBranch, SearchX } from 'lucide-react';
import { type ReactNode, useMemo, useRef } from 'react';
import { useLocation, useSearchParams } from 'wouter';
import type { BuilderView } from '../../main/model/views/builds/builder.ts';
import { withQuery } from '../api/paths.ts';
import { type BuildFilter, resource, useList } from '../api/queries.ts';
import { useShortcuts } from '../shortcuts/use-shortcuts.ts';
import { Button } from '../ui/button.tsx';
import { Loaded } from '../ui/loaded.tsx';
import { Placeholder } from '../ui/placeholder.tsx';
import { Screen } from '../ui/screen.tsx';
import { Choice, Menu, SearchBox, Toolbar } from '../ui/toolbar.tsx';
import { useParameter } from '../ui/use-parameter.ts';
import { useSettled } from '../ui/use-settled.ts';
import { Waterfall, WaterfallButtons } from '../waterfall/waterfall.tsx';
import { filterBuilders, splitBranches } from './filter.ts';
import { useUnfolded } from './folding.tsx';
import { Grid } from './grid.tsx';
import { Overview } from './overview.tsx';
import { RecentBuilds } from './recent-builds.tsx';
import { TimeSpan, useSpan } from './time-span.tsx';
import { VIEWS } from './views.ts';

const PANELS = { waterfall: Waterfall, grid: Grid, recent: RecentBuilds, overview: Overview };

function useCategories(): string[] {
  const [search] = useSearchParams();
  return useMemo(() => search.getAll('category').filter(Boolean), [search]);
}

/** The builders, each with its results on these branches. With no branch given, the results are not filtered. */
function useBuildersOn(branch: string[]): UseQueryResult<BuilderView[]> {
  const all = useList('builders');
  const narrowed = useQuery({
    ...resource(['builders'], 'GET /builders', { query: { branch } }),
    select: ({ items }) => items,
    enabled: branch.length > 0,
    placeholderData: keepPreviousData,
  });
  return branch.length > 0 ? narrowed : all;
}

export function ActivityScreen(): ReactNode {
  const [, navigate] = useLocation();
  const [chosen] = useParameter('view');
  const [builder] = useParameter('builder');
  const category = useCategories();
  const span = useSpan();
  const [limit] = useParameter('limit');
  const [branch] = useParameter('branch');
  const [repository] = useParameter('repository');
  const unfold = useUnfolded();
  const view = VIEWS.find(({ id }) => id === chosen) ?? VIEWS[0];
  const Panel = PANELS[view.id];

  const branches = splitBranches(useSettled(branch));
  const all = useBuildersOn(branches);
  const names = useSettled(builder);
  const builders = useMemo(
    () => filterBuilders(all.data ?? [], names, category, repository),
    [all.data, names, category, repository],
  );
  const filter: BuildFilter = {
    builder: builders.length === all.data?.length ? [] : builders.map(({ name }) => name),
    branch: branches,
    ...span,
  };
  const search = withQuery('', filter);

  return (
    <Screen
      title={view.name}
      actions={
        <Choice
          label="View"
          value={view.href}
          options={VIEWS.map(({ href, name }) => ({ value: href, text: name }))}
          onChange={(href) =>
            navigate(withQuery(href, { repository, builder, category, branch, unfold, ...span }))
          }
        />
      }
    >
      <Toolbar>
        <Filters />
        {view.id !== 'overview' && <TimeSpan />}
        {view.id === 'waterfall' && <WaterfallButtons />}
      </Toolbar>
      <Loaded query={all}>
        {() =>
          builders.length > 0 ? (
            <Panel
              key={search}
              builders={builders}
              filter={filter}
              isFiltered={search !== ''}
              repository={repository}
              limit={/^[1-9]\d*$/.test(limit) ? Number(limit) : null}
            />
          ) : (
            <Placeholder
              icon={SearchX}
              title="No builder matches"
              action={<Button onClick={() => navigate(view.href)}>Clear the filters</Button>}
            />
          )
        }
      </Loaded>
    </Screen>
  );
}

function Filters(): ReactNode {
  const box = useRef<HTMLInputElement>(null);
  const [builder, setBuilder] = useParameter('builder');
  const [, setCategory] = useParameter('category');
  // The URL may name several categories, which then make one more entry of the menu.
  const category = useCategories().join(', ');
  const [branch, setBranch] = useParameter('branch');
  const [repository, setRepository] = useParameter('repository');
  const builders = useList('builders').data ?? [];
  const distinct = (names: (string | null)[]): string[] => [...new Set(names)].flatMap((name) => name || []);
  const categories = distinct([...builders.map((each) => each.category), category]);
  const repositories = distinct([...builders.flatMap((each) => each.repositories), repository]);
  useShortcuts({ search: () => box.current?.select() });

  return (
    <>
      {(repositories.length > 1 || repository) && (
        <Menu
          label="Repository"
          value={repository}
          options={['', ...repositories].map((value) => ({ value, text: value || 'All repositories' }))}
          onChange={setRepository}
        />
      )}
      <SearchBox ref={box} label="Filter builders" value={builder} onChange={setBuilder} />
      {categories.length > 0 && (
        <Menu
          label="Category"
          value={category}
          options={['', ...categories].map((value) => ({ value, text: value || 'All categories' }))}
          onChange={setCategory}
        />
      )}
      <div className="flex w-40">
        <SearchBox label="Branch" icon={GitBranch} value={branch} onChange={setBranch} />
      </div>
    </>
  );
}
