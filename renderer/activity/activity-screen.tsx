import { GitBranch, SearchX } from 'lucide-react';
import { type ReactNode, useMemo, useRef } from 'react';
import { useLocation, useSearchParams } from 'wouter';
import { withQuery } from '../api/paths.ts';
import { type BuildFilter, useList } from '../api/queries.ts';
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

export function ActivityScreen(): ReactNode {
  const [, navigate] = useLocation();
  const [chosen] = useParameter('view');
  const [builder] = useParameter('builder');
  const category = useCategories();
  const span = useSpan();
  const [limit] = useParameter('limit');
  const [branch] = useParameter('branch');
  const view = VIEWS.find(({ id }) => id === chosen) ?? VIEWS[0];
  const Panel = PANELS[view.id];

  const all = useList('builders');
  const names = useSettled(builder);
  const builders = useMemo(
    () => filterBuilders(all.data ?? [], names, category),
    [all.data, names, category],
  );
  const filter: BuildFilter = {
    builder: builders.length === all.data?.length ? [] : builders.map(({ name }) => name),
    branch: splitBranches(useSettled(branch)),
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
          onChange={(href) => navigate(withQuery(href, { builder, category, branch, ...span }))}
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
  const known = useList('builders').data?.map((each) => each.category) ?? [];
  const categories = [...new Set([...known, category])].flatMap((name) => name || []);
  useShortcuts({ search: () => box.current?.select() });

  return (
    <>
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
